package dev.floorline.logs.file.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.floorline.logs.file.archive.MemoryLimit;
import dev.floorline.logs.file.archive.UnpackLimit;
import dev.floorline.logs.file.archive.UnreadableFileException;
import dev.floorline.logs.file.transcode.JsonLines;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;

/** Reads the header and the blocks of an Avro container file. One block is in memory at a time. */
public final class AvroRecords implements JsonLines.Records {
  private static final int MAX_HEADER_ENTRIES = 10_000;

  private final InputStream in;
  private final BinaryDecoder framing;
  private final MemoryLimit memory = new MemoryLimit();
  private final Schema schema;
  private final AvroCodec codec;
  private final byte[] syncMarker;
  private AvroBlock block = new AvroBlock(new byte[0]);
  private long recordsLeft;

  /** {@code in} must support {@code mark}. */
  public AvroRecords(InputStream in, UnpackLimit limit) throws IOException {
    this.in = in;
    framing = DecoderFactory.get().directBinaryDecoder(in, null);
    in.skipNBytes(DataFileConstants.MAGIC.length);
    Map<String, String> header = readHeader();
    syncMarker = memory.read(in, DataFileConstants.SYNC_SIZE);
    schema = parse(header.getOrDefault(DataFileConstants.SCHEMA, ""));
    codec =
        new AvroCodec(
            header.getOrDefault(DataFileConstants.CODEC, DataFileConstants.NULL_CODEC),
            limit,
            memory);
  }

  private Map<String, String> readHeader() throws IOException {
    Map<String, String> header = new HashMap<>();
    for (long count = framing.readMapStart(); count > 0; count = framing.mapNext()) {
      if (count > MAX_HEADER_ENTRIES - header.size()) {
        throw new IOException("its header has too many entries");
      }
      for (long i = 0; i < count; i++) {
        String key = new String(memory.read(in, framing.readLong()), UTF_8);
        header.put(key, new String(memory.read(in, framing.readLong()), UTF_8));
      }
    }
    return header;
  }

  private static Schema parse(String text) throws IOException {
    Schema schema;
    try {
      // Other writers allow names and defaults that Java would not, and neither affects the data.
      schema =
          new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false).parse(text);
    } catch (RuntimeException e) {
      throw new IOException("its schema is not valid", e);
    }
    List<Schema> branches = schema.isUnion() ? schema.getTypes() : List.of(schema);
    if (branches.stream()
        .map(Schema::getType)
        .noneMatch(Set.of(Schema.Type.RECORD, Schema.Type.MAP)::contains)) {
      throw new UnreadableFileException(
          "it is an Avro file of "
              + schema.getType().getName()
              + " values, and a log needs records");
    }
    return schema;
  }

  @Override
  public boolean writeNext(JsonGenerator json) throws IOException {
    while (recordsLeft == 0) {
      if (!block.isFinished()) {
        throw new IOException("a block holds more than its records");
      }
      in.mark(1);
      if (in.read() < 0) {
        return false;
      }
      in.reset();
      readBlock();
    }
    recordsLeft--;
    block.write(schema, json);
    return true;
  }

  private void readBlock() throws IOException {
    memory.release(block.size());
    recordsLeft = framing.readLong();
    byte[] packed = memory.read(in, framing.readLong());
    byte[] marker = new byte[syncMarker.length];
    framing.readFixed(marker);
    if (recordsLeft < 0 || !Arrays.equals(marker, syncMarker)) {
      throw new IOException("a block does not match its header");
    }
    block = new AvroBlock(codec.unpack(packed));
    memory.release(packed.length);
  }
}
