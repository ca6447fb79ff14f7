package dev.floorline.pricer.join;

import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * A ledger for events that never repeat, as in a backtest: a settled entry is forgotten at once.
 */
final class MemoryLedger extends Ledger {
  private final Map<Long, JoinEntry> entries = new LinkedHashMap<>();
  private final Queue<JoinEntry> fromCursor = new ArrayDeque<>();

  @Override
  @Nullable JoinEntry find(long key) {
    return entries.get(key);
  }

  @Override
  void add(JoinEntry entry) {
    entries.put(entry.key, entry);
    fromCursor.add(entry);
  }

  @Override
  void changed(JoinEntry entry) {
    if (entry.stage == JoinEntry.Stage.SETTLED) {
      entries.remove(entry.key);
    }
  }

  @Override
  long oldestDeadline() {
    return entries.isEmpty() ? Long.MAX_VALUE : oldest().deadline;
  }

  @Override
  JoinEntry removeOldest() {
    JoinEntry oldest = oldest();
    entries.remove(oldest.key);
    if (atCursor() == oldest) {
      advanceCursor();
    }
    return oldest;
  }

  @Override
  @Nullable JoinEntry atCursor() {
    while (!fromCursor.isEmpty() && fromCursor.element().stage == JoinEntry.Stage.SETTLED) {
      fromCursor.remove();
    }
    return fromCursor.peek();
  }

  @Override
  void advanceCursor() {
    fromCursor.remove();
  }

  private JoinEntry oldest() {
    return entries.values().iterator().next();
  }
}
