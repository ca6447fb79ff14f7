package dev.floorline.policy.adaptive;

import dev.floorline.features.FieldSpec;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The stored form of a segment's model. Part 0 holds what every outcome changes, and each further
 * part holds one page of category values. A patch holds the values that changed in some pages.
 */
final class ModelFormat {
  static final int VERSION = 2;

  /** The index in the frame of a patch, which no part has. */
  private static final int PATCH = Character.MAX_VALUE;

  private ModelFormat() {}

  static byte[] write(AdaptiveModel segment, int part) {
    DemandModel model = segment.demand;
    ValueTable table = model.table;
    if (part > 0) {
      ByteBuffer out = Part.start(VERSION, part, table.pageBytes(part - 1));
      table.writePage(part - 1, out);
      return Part.finish(out);
    }
    // Nothing in part 0 is larger stored than on the heap.
    ByteBuffer out = Part.start(VERSION, 0, segment.heapBytes() - table.heapBytes());
    out.putLong(model.outcomes).putChar((char) table.pages()).putChar((char) table.hand());
    out.putLong(model.sales).putDouble(model.markup).putLong(model.cusum);
    out.putDouble(model.assumedBidChance).putDouble(model.usualLocation);
    model.bids.write(out);
    model.curveScales.write(out);
    model.weights.write(out);
    model.base.writeKnots(out);
    model.cliffs.write(out);
    model.shift.write(out);
    model.reveals.write(out);
    model.noSales.write(out);
    // Every reader of version 2 takes any byte but 0 for an auction, so it can hold the schedule.
    out.putInt(model.gapWeight)
        .put(segment.auction == null ? 0 : segment.auction.restarts.toByte());
    if (segment.auction != null) {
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
    DemandModel model = segment.demand;
    int version = Part.version(parts);
    Part.require(
        version == 1 || version == VERSION,
        "its format is " + version + ", and this release reads 1 to " + VERSION);
    try {
      ByteBuffer in = Part.open(parts, 0);
      model.outcomes = in.getLong();
      Part.require(in.getChar() == parts.size() - 1, "it has a wrong number of parts");
      int hand = in.getChar();
      Function<ByteBuffer, CategoryValue> values = from -> CategoryValue.read(from, model.axis);
      if (version == VERSION) {
        readShared(in, segment);
      } else {
        Version1Reader reader = new Version1Reader(model);
        reader.readShared(in);
        segment.migratedAt = model.outcomes;
        values = reader::readValue;
      }
      Part.require(!in.hasRemaining(), "part 0 is too long");
      // Whoever stores only the changed parts must store all pages again, in the present format.
      long changedAt = version == VERSION ? model.outcomes : model.outcomes + 1;
      for (int part = 1; part < parts.size(); part++) {
        ByteBuffer page = Part.open(parts, part);
        model.table.readPage(page, values, changedAt);
        Part.require(!page.hasRemaining(), "a page is too long");
      }
      for (byte[] patch : patches) {
        for (ByteBuffer changes = Part.open(patch, version, PATCH); changes.hasRemaining(); ) {
          model.table.readPatch(changes, values);
        }
      }
      model.table.restoreHand(hand);
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("cannot read the adaptive model: a part is cut short", e);
    }
    checkValues(model);
    if (version == 1 && model.layout.spec() instanceof FieldSpec fields) {
      Version1Keys.migrate(model.table, fields);
    }
    return segment;
  }

  private static void readShared(ByteBuffer in, AdaptiveModel segment) {
    DemandModel model = segment.demand;
    model.sales = in.getLong();
    model.markup = in.getDouble();
    model.cusum = in.getLong();
    model.assumedBidChance = in.getDouble();
    model.usualLocation = in.getDouble();
    model.bids.read(in);
    model.curveScales.read(in);
    model.weights.read(in);
    model.base.readKnots(in);
    model.cliffs.read(in);
    model.shift.read(in);
    model.reveals.read(in);
    model.noSales.read(in);
    model.gapWeight = in.getInt();
    Part.require(
        model.gapWeight >= 0 && model.gapWeight < model.weights.size(), "it has other features");
    byte pricing = in.get();
    model.inAuctions = pricing != 0;
    if (model.inAuctions) {
      segment.auction = new AuctionPricing(model);
      segment.auction.restarts.restore(pricing);
      segment.auction.read(in);
    }
  }

  private static void checkValues(DemandModel model) {
    for (CategoryValue value : model.table.values()) {
      Part.require(
          value.field >= 0
              && value.field < model.baseField
              && value.weight >= 0
              && value.weight < model.weights.size(),
          "its parts don't belong together");
    }
  }
}
