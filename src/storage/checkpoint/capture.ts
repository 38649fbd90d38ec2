import type { Catalog } from '../../catalog/catalog.ts';
import type { IndexImage } from '../indexes/index-image.ts';
import type { TableImage } from '../tables/table-image.ts';

/** A database as of one commit. Images are plain data by `storageId`, and none is temporary. */
export interface Capture {
  /** Its temporary objects are left out when it is written. */
  readonly catalog: Catalog;
  readonly tables: ReadonlyMap<number, TableImage>;
  readonly indexes: ReadonlyMap<number, IndexImage>;
}

export interface Capturable {
  /**
   * Holds exactly the commits that are published when it is called: it takes its snapshot before
   * it first waits. It settles once every file that the images name is safe.
   */
  capture(): Promise<Capture>;
}
