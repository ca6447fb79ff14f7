package dev.floorline.policy.adaptive;

import dev.floorline.policy.adaptive.auction.AuctionPricing;
import dev.floorline.policy.adaptive.demand.DemandFormat;
import dev.floorline.policy.adaptive.demand.ValueTable;
import dev.floorline.policy.adaptive.storage.Part;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The stored form of a segment's model. Part 0 holds what every outcome changes, and each further
 * part holds one page of category values. A patch holds the values that changed in some pages.
 */
final class ModelFormat {
  static final int VERSION = 3;

  /** The index in the frame of a patch, which no part has. */
  private static final int PATCH = Character.MAX_VALUE;

  private ModelFormat() {}

  static byte[] write(AdaptiveModel segment, int part) {
    ValueTable table = segment.demand.table;
    if (part > 0) {
      ByteBuffer out = Part.start(VERSION, part, table.pageBytes(part - 1));
      table.writePage(part - 1, out);
      return Part.finish(out);
    }
    // Nothing in part 0 is larger stored than on the heap.
    ByteBuffer out = Part.start(VERSION, 0, segment.heapBytes() - table.heapBytes());
    DemandFormat.write(segment.demand, out);
    if (segment.auction == null) {
      out.put((byte) 0);
    } else {
      segment.auction.write(out);
    }
    return Part.finish(out);
  }

  static byte[] writePatch(ValueTable table, long since, int pages) {
    int[] changed =
        IntStream.range(0, pages).filter(page -> table.changedSince(page, since)).toArray();
    ByteBuffer out =
        Part.start(
            VERSION, PATCH, IntStream.of(changed).map(page -> table.patchBytes(page, since)).sum());
    for (int page : changed) {
      table.writePatch(page, since, out);
    }
    return Part.finish(out);
  }

  /** Fills {@code segment}, which must be new, and returns it. */
  static AdaptiveModel read(List<byte[]> parts, List<byte[]> patches, AdaptiveModel segment) {
    int version = Part.version(parts);
    Part.require(
        version >= 1 && version <= VERSION,
        "its format is " + version + ", and this release reads 1 to " + VERSION);
    DemandFormat demand = new DemandFormat(segment.demand, version);
    try {
      ByteBuffer in = Part.open(parts.get(0), version, 0);
      byte pricing = demand.readShared(in, parts.size() - 1);
      if (pricing != 0) {
        segment.auction = new AuctionPricing(segment.demand, segment.learner);
        segment.auction.read(version, pricing, in);
      }
      Part.require(!in.hasRemaining(), "part 0 is too long");
      segment.migratedAt = version == VERSION ? -1 : segment.learned();
      // Whoever stores only the changed parts must store all pages again, in the present format.
      long changedAt = version == VERSION ? segment.learned() : segment.learned() + 1;
      for (int part = 1; part < parts.size(); part++) {
        ByteBuffer page = Part.open(parts.get(part), version, part);
        demand.readPage(page, changedAt);
        Part.require(!page.hasRemaining(), "a page is too long");
      }
      for (byte[] patch : patches) {
        demand.readPatch(Part.open(patch, version, PATCH));
      }
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("cannot read the adaptive model: a part is cut short", e);
    }
    demand.finish();
    return segment;
  }
}
