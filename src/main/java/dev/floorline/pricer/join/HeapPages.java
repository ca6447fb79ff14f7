package dev.floorline.pricer.join;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * The pages of a ledger that are on the heap, oldest first, with an index over their entries. An
 * entry's position is its page's number times the page capacity, plus its slot in the page.
 */
final class HeapPages implements KeyIndex.Keys {
  /** A ring buffer whose length is a power of two. Page n is at index n modulo the length. */
  private @Nullable LedgerPage[] ring = new LedgerPage[1];

  private final KeyIndex index = new KeyIndex();
  private long first;
  private long end;
  private long pageBytes;

  private int oldestPosition;

  /** Starts empty. The first page to be added gets the number {@code first}. */
  HeapPages(long first) {
    renumber(first);
  }

  /** Sets the number of the next page. Call it only while there are no pages. */
  void renumber(long next) {
    first = next;
    end = next;
    oldestPosition = position(next, 0);
  }

  long first() {
    return first;
  }

  long end() {
    return end;
  }

  boolean isEmpty() {
    return first == end;
  }

  long heapBytes() {
    return pageBytes + index.heapBytes();
  }

  LedgerPage page(long number) {
    return requireNonNull(ring[(int) number & (ring.length - 1)]);
  }

  private static int position(long page, int slot) {
    return (int) (page * LedgerPage.CAPACITY + slot);
  }

  private LedgerPage pageAt(int position) {
    return page(Integer.divideUnsigned(position, LedgerPage.CAPACITY));
  }

  private static int slotOf(int position) {
    return position & (LedgerPage.CAPACITY - 1);
  }

  @Override
  public boolean isAt(int position, long key) {
    return pageAt(position).key(slotOf(position)) == key;
  }

  @Nullable JoinEntry find(long key) {
    long position = index.find(key, oldestPosition, this);
    if (position < 0) {
      return null;
    }
    JoinEntry entry = pageAt((int) position).get(slotOf((int) position));
    entry.position = position;
    return entry;
  }

  /** A copy of the entry in a slot, which {@link #update} can write back. */
  JoinEntry get(long page, int slot) {
    JoinEntry entry = page(page).get(slot);
    entry.position = Integer.toUnsignedLong(position(page, slot));
    return entry;
  }

  LedgerPage startPage(int expected) {
    if (end - first == ring.length) {
      @Nullable LedgerPage[] larger = new LedgerPage[2 * ring.length];
      for (long number = first; number < end; number++) {
        larger[(int) number & (larger.length - 1)] = page(number);
      }
      ring = larger;
    }
    LedgerPage page = new LedgerPage(end, expected);
    ring[(int) end++ & (ring.length - 1)] = page;
    pageBytes += page.heapBytes();
    return page;
  }

  void add(JoinEntry entry) {
    // A quiet segment starts small. One that has filled a page will likely fill the next.
    LedgerPage page = isEmpty() ? startPage(1) : page(end - 1);
    if (page.isFull()) {
      page = startPage(LedgerPage.CAPACITY);
    }
    pageBytes -= page.heapBytes();
    int position = position(page.number, page.add(entry));
    pageBytes += page.heapBytes();
    index.add(entry.key, position, oldestPosition);
    entry.position = Integer.toUnsignedLong(position);
  }

  /** Writes back an entry that was added or found. */
  void update(JoinEntry entry) {
    LedgerPage page = pageAt((int) entry.position);
    pageBytes -= page.heapBytes();
    page.set(slotOf((int) entry.position), entry);
    pageBytes += page.heapBytes();
  }

  void removeOldestEntry() {
    LedgerPage page = page(first);
    pageBytes -= page.heapBytes();
    page.removeFirst();
    pageBytes += page.heapBytes();
    oldestPosition++;
  }

  void removeOldestPage() {
    pageBytes -= page(first).heapBytes();
    ring[(int) first++ & (ring.length - 1)] = null;
    oldestPosition = position(first, 0);
    if (isEmpty()) {
      index.clear();
    }
  }
}
