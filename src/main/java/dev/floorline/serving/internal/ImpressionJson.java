package dev.floorline.serving.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import dev.floorline.wire.BadEventException;
import dev.floorline.wire.DecisionFields;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Edits the JSON of a valid impression event into the form that is sent to the job. */
final class ImpressionJson {
  private static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.INTERN_FIELD_NAMES).build();

  private static final List<byte[]> REPLACED_KEYS =
      Stream.concat(Stream.of("time", "price"), DecisionFields.NAMES.stream())
          .map(name -> ('"' + name + '"').getBytes(UTF_8))
          .toList();

  private ImpressionJson() {}

  /**
   * The event on one line of UTF-8, with this time. Unless it is priced, it is left with none of
   * the fields of a decision. Fields that the config does not read stay, so that the topic can be
   * learned from again under another config.
   */
  static byte[] withTime(byte[] event, long time, boolean priced) {
    return canAppendTo(event)
        ? withField(event, ",\"time\":" + time + "}")
        : copyWithTime(event, time, priced);
  }

  /** Whether the event is a bare object on one line, with no key that has to be replaced. */
  private static boolean canAppendTo(byte[] event) {
    if (event[0] != '{' || event[event.length - 1] != '}') {
      return false;
    }
    for (int i = 0; i < event.length; i++) {
      byte next = event[i];
      if (next == '"' ? startsReplacedKey(event, i) : next == '\\' || (next & 0xff) < ' ') {
        return false;
      }
    }
    return true;
  }

  private static boolean startsReplacedKey(byte[] event, int at) {
    for (byte[] key : REPLACED_KEYS) {
      if (startsAt(event, at, key)) {
        return true;
      }
    }
    return false;
  }

  private static boolean startsAt(byte[] event, int at, byte[] word) {
    int end = at + word.length;
    return end <= event.length
        && event[at + 1] == word[1]
        && Arrays.equals(event, at, end, word, 0, word.length);
  }

  private static byte[] copyWithTime(byte[] event, long time, boolean priced) {
    ByteArrayBuilder bytes = new ByteArrayBuilder(event.length + 32);
    try (JsonParser in = JSON.createParser(event);
        JsonGenerator out = JSON.createGenerator(bytes)) {
      in.nextToken();
      out.writeStartObject();
      for (String field = in.nextFieldName(); field != null; field = in.nextFieldName()) {
        boolean ofDecision = field.equals("price") || DecisionFields.NAMES.contains(field);
        if (field.equals("time") || (ofDecision && !priced)) {
          in.nextToken();
          in.skipChildren();
        } else {
          out.writeFieldName(field);
          copyValue(in, out);
        }
      }
      out.writeNumberField("time", time);
      out.writeEndObject();
    } catch (IOException e) {
      throw new BadEventException("malformed JSON: it is not UTF-8 text");
    }
    return bytes.toByteArray();
  }

  /** Copies a value. Numbers keep their exact text, since a category may be identified by it. */
  private static void copyValue(JsonParser in, JsonGenerator out) throws IOException {
    do {
      if (in.nextToken().isNumeric()) {
        out.writeNumber(in.getTextCharacters(), in.getTextOffset(), in.getTextLength());
      } else {
        out.copyCurrentEvent(in);
      }
    } while (in.getParsingContext().getNestingDepth() > 1);
  }

  private static byte[] withField(byte[] event, String ending) {
    byte[] end = ending.getBytes(UTF_8);
    byte[] longer = Arrays.copyOf(event, event.length - 1 + end.length);
    System.arraycopy(end, 0, longer, event.length - 1, end.length);
    return longer;
  }
}
