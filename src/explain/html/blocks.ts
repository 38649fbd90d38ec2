/** Regroups the nodes of a plan by the blocks that run them. */
import type { OutlineNode } from '../node.ts';

export interface PictureBlock {
  /** From 1, the top block first. */
  readonly number: number;
  readonly top: OutlineNode;
  /** The node that reads its rows. The top block and a shared plan have none. */
  readonly receiver?: OutlineNode;
  readonly lines: Line[];
  readonly senders: PictureBlock[];
}

export interface Line {
  readonly node: OutlineNode;
  readonly depth: number;
  /** The block whose river the node reads. */
  sender?: PictureBlock;
}

/** Gives all the blocks. The first is the top one. */
export function blocksOf(root: OutlineNode): PictureBlock[] {
  const blocks: PictureBlock[] = [];
  const open = (top: OutlineNode, receiver?: OutlineNode): PictureBlock => {
    const block = { number: blocks.length + 1, top, receiver, lines: [], senders: [] };
    blocks.push(block);
    add(block, top, 0);
    return block;
  };
  const add = (block: PictureBlock, node: OutlineNode, depth: number): void => {
    const line: Line = { node, depth };
    block.lines.push(line);
    for (const child of node.children) {
      if (!child.block) add(block, child, depth + 1);
      else if (!node.river || child.subplanName) block.senders.push(open(child));
      else block.senders.push((line.sender = open(child, node)));
    }
  };
  open(root);
  return blocks;
}

/** Neighbours get hues that lie far apart. */
export function hueOf({ number }: PictureBlock): number {
  return (78 + number * 137) % 360;
}
