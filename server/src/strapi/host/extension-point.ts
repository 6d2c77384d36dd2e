import { perApp } from './host';

/** A list that features add to at start-up. Its order is that of the features in the entry file. */
type ExtensionPoint<Item> = {
  add(item: Item): void;
  all(): readonly Item[];
};

export function extensionPoint<Item>(): ExtensionPoint<Item> {
  const items = perApp((): Item[] => []);
  return { add: (item) => void items().push(item), all: items };
}
