/** What one operation may ask for. Each is well above real use. */
export const MAX_TOKENS = 10_000;
export const MAX_DEPTH = 16;
export const MAX_DEFINITIONS = 200;
export const MAX_ALIASES = 100;
/** With fragments spread out. */
export const MAX_FIELDS = 1000;
export const MAX_PAGE_SIZE = 1000;
export const MAX_OBJECTS = 250_000;
export const MAX_ENTITIES = 5000;
export const MAX_SPAN_DAYS = 366;
export const MAX_LIST_ITEMS = 5000;
export const MAX_TEXT_LENGTH = 4000;
