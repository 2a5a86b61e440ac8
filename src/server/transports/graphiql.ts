export interface GraphiqlTab {
  query: string;
  variables?: string;
}

/** GraphiQL as one page that needs no internet. It is several megabytes, so it loads on first use. */
export async function graphiqlPage(
  defaultTabs: readonly GraphiqlTab[] | undefined,
): Promise<string> {
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  const options = {
    title: 'pam-subgraph',
    endpoint: '/graphql',
    subscriptionsProtocol: 'WS',
    // A token typed into the page must not stay in the browser's storage.
    shouldPersistHeaders: false,
    defaultTabs,
  } as const;
  return renderGraphiQL(options as Parameters<typeof renderGraphiQL>[0]);
}
