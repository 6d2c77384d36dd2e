import { perApp } from './host';

/** A list that features add to while the app starts, and that is read in the order of the entry file. */
type ExtensionPoint<Item> = {
  add(item: Item): void;
  all(): readonly Item[];
};

export function extensionPoint<Item>(): ExtensionPoint<Item> {
  const items = perApp((): Item[] => []);
  return { add: (item) => void items().push(item), all: items };
}
