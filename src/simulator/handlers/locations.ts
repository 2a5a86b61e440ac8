import type { Site, SiteLocation } from '../state/site.ts';
import type { Handlers } from './handler.ts';

/** Every location with its whole subtree, in the order of their ids, which is no order. */
function subtrees(site: Site): SiteLocation[] {
  const nodes = [...site.locations.values()]
    .map(({ unid, name }): SiteLocation => ({ unid, name }))
    .sort((a, b) => (a.unid < b.unid ? -1 : 1));
  const byPath = new Map(nodes.map((node) => [node.name, node]));
  for (const node of nodes) {
    const parent = byPath.get(node.name.split('/').slice(0, -1).join('/'));
    if (parent) (parent.children ??= []).push(node);
  }
  return nodes;
}

export const locationHandlers = {
  getAllLocationsInScope: (_, { site }) => ({ locations: subtrees(site) }),
  // The login's location is the root, so the way to it has one step.
  getAncestorLocations: (_, { site }) => ({
    retList: subtrees(site).filter(({ name }) => !name.includes('/')),
  }),
} satisfies Partial<Handlers>;
