package dev.floorline.pricer.join;

import org.jspecify.annotations.Nullable;

/**
 * A segment's join entries, which are looked up by key and expire in the order they were added. A
 * cursor moves over them in that order too, and never points at one that has expired.
 */
public abstract sealed class Ledger permits MemoryLedger, PagedLedger {
  Ledger() {}

  abstract @Nullable JoinEntry find(long key);

  abstract void add(JoinEntry entry);

  /** Must follow every change to an entry that was added or found, since that may be a copy. */
  abstract void changed(JoinEntry entry);

  /** The deadline of the oldest entry, or {@code Long.MAX_VALUE} if there are no entries. */
  abstract long oldestDeadline();

  abstract JoinEntry removeOldest();

  /** The entry at the cursor, or null if the cursor has passed them all. */
  abstract @Nullable JoinEntry atCursor();

  /** Moves the cursor past the entry that {@link #atCursor} returned. */
  abstract void advanceCursor();
}
