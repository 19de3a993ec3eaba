/** Kinds of file system, by the `type` that `statfs` gives on Linux. */

const EXT = 0xef53;
const XFS = 0x58465342;
const BTRFS = 0x9123683e;
const TMPFS = 0x01021994;
const OVERLAY = 0x794c7630;
const ZFS = 0x2fc12fc1;
const F2FS = 0xf2f52010;
const SQUASHFS = 0x73717368;
const EROFS = 0xe0f5e1e2;
const RAMFS = 0x858458f6;

/** How WSL shows the drives of Windows. */
export const NINE_P = 0x01021997;

/** Others may compress blocks, or keep them on another machine. */
export const COUNTS_EVERY_BLOCK = [EXT, XFS, BTRFS, TMPFS, OVERLAY];

/** All that a file holds is on this machine. */
export const KEEPS_CONTENT_HERE = [...COUNTS_EVERY_BLOCK, ZFS, F2FS, SQUASHFS, EROFS, RAMFS];
