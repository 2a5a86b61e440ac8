const segment = (marker: number, content: number[]): number[] => [
  ...[0xff, marker, 0, content.length + 2],
  ...content,
];

/** A Huffman table with one symbol, whose code is the bit 0. */
const table = (id: number, symbol: number): number[] =>
  segment(0xc4, [id, 1, ...Array<number>(15).fill(0), symbol]);

/** A baseline JPEG of 8 by 8 pixels in one of 16 greys, in base64. */
export const greyJpeg = (shade: number): string =>
  Buffer.from([
    ...[0xff, 0xd8],
    ...segment(0xe0, [...Buffer.from('JFIF\0'), 1, 1, 0, 0, 1, 0, 1, 0, 0]),
    ...segment(0xdb, [0, ...Array<number>(64).fill(32)]),
    ...segment(0xc0, [8, 0, 8, 0, 8, 1, 1, 0x11, 0]),
    ...table(0x00, 4),
    ...table(0x10, 0),
    ...segment(0xda, [1, 1, 0, 0, 63, 0]),
    // The only block: a four-bit brightness, the end-of-block code, and padding.
    ((shade & 0xf) << 3) | 0b11,
    ...[0xff, 0xd9],
  ]).toString('base64');
