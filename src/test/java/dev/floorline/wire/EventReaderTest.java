package dev.floorline.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.floorline.Damage;
import dev.floorline.features.Field;
import dev.floorline.features.FieldSpec;
import dev.floorline.features.VectorSpec;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventReaderTest {
  private static final long RECORD_TIME = 42;
  private static final EventReader VECTORS = new EventReader(new VectorSpec(2));
  private static final FieldSpec FIELDS =
      new FieldSpec(
          List.of(
              new Field.Category(List.of("domain")),
              new Field.Members("tags"),
              new Field.Numeric("age", 0, 100, false)),
          16);
  private static final String NAMED =
      """
      {"id":"a1","segment":"s","time":"2030-01-31T12:00:00+02:00","price":1.5,"sold":true,"value":2,"paid":1.75,
       "ext":{"a":[1,{}]},"features":{"domain":"example.com","tags":["a",7],"age":31.5,"unused":{}}}""";

  private static byte[] bytes(String json) {
    return json.getBytes(UTF_8);
  }

  @Test
  void readsAnImpressionAndIgnoresWhatItDoesNotKnow() {
    Impression impression = new EventReader(FIELDS).impression(bytes(NAMED), RECORD_TIME);

    assertThat(impression.time()).isEqualTo(Instant.parse("2030-01-31T10:00:00Z").toEpochMilli());
    assertThat(impression.price()).isEqualTo(1.5);
    Map<String, ?> same = Map.of("domain", "example.com", "tags", "7,a", "age", "31.5");
    assertThat(impression.features()).usingRecursiveComparison().isEqualTo(FIELDS.encode(same, 0));
  }

  @Test
  void anEventWithoutATimeTakesItsRecordsTimestamp() {
    Feedback feedback =
        EventReader.feedback(
            bytes("{\"id\":7,\"segment\":\"s\",\"sold\":false,\"price\":null}"), RECORD_TIME);

    assertThat(feedback)
        .isEqualTo(new Feedback("7", "s", RECORD_TIME, false, Double.NaN, Double.NaN));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                                             | must be a JSON object
          [1]                                            | must be a JSON object
          {"id":"a"                                      | ends too soon
          {"id":"a","segment":"s","x":[NaN,0]}           | malformed JSON
          {"segment":"s","x":[0,0]}                      | id is missing
          {"id":"","segment":"s","x":[0,0]}              | id has 0 characters
          {"id":"a","segment":{},"x":[0,0]}              | segment is an object
          {"id":"a","segment":"\\ud800","x":[0,0]}       | half a surrogate pair
          {"id":"a","segment":"s"}                       | x is missing
          {"id":"a","segment":"s","x":[0,0,0]}           | x has 3 values, but features.dimension is 2
          {"id":"a","segment":"s","x":[0,1e999]}         | x2 is Infinity
          {"id":"a","segment":"s","x":[0,"1"]}           | x2 is "1"
          {"id":"a","segment":"s","x":[0,0],"price":-1}  | price is -1
          {"id":"a","segment":"s","x":[0,0],"time":1e30} | time is 1e30
          {"id":"a","segment":"s","x":[0,0],"time":"noon"} | ISO-8601
          {"id":"a","segment":"s","x":[0,0]} {}          | one JSON object
          """)
  void aBadImpressionIsRejectedWithItsReason(String json, String reason) {
    assertThatThrownBy(() -> VECTORS.impression(bytes(json), RECORD_TIME))
        .isInstanceOf(BadEventException.class)
        .hasMessageContaining(reason);
  }

  @ParameterizedTest
  @CsvSource({"true, 2.5", "true, 0.4", "true, 0", "false, 0"})
  void paidMayLieOnEitherSideOfTheFloor(boolean sold, double paid) {
    String json = "{\"id\":7,\"segment\":\"s\",\"price\":1,\"paid\":%s,\"sold\":%s}";

    assertThat(EventReader.feedback(bytes(json.formatted(paid, sold)), RECORD_TIME))
        .isEqualTo(new Feedback("7", "s", RECORD_TIME, sold, 1, Double.NaN, paid));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          true  | -0.01 | paid is -0.01; it must be a finite number from 0 to 1e15
          true  | 1e999 | paid is 1e999; it must be a finite number from 0 to 1e15
          true  | "NaN" | paid is "NaN"; it must be a finite number from 0 to 1e15
          false | 1.5   | paid is 1.5, but sold is false; on a no-sale it must be 0 or absent
          """)
  void aBadAmountPaidIsRejectedWithItsReason(boolean sold, String paid, String reason) {
    String json = "{\"id\":7,\"segment\":\"s\",\"paid\":%s,\"sold\":%s}".formatted(paid, sold);

    assertThatThrownBy(() -> EventReader.feedback(bytes(json), RECORD_TIME))
        .isInstanceOf(BadEventException.class)
        .hasMessage(reason);
  }

  @Test
  void limitsAreEnforced() {
    String start = "{\"id\":\"a\",\"segment\":\"s\",";
    String tags = IntStream.range(0, 300).boxed().toList().toString();

    assertThatThrownBy(() -> VECTORS.impression(null, 0)).hasMessageContaining("no value");
    assertThatThrownBy(() -> VECTORS.impression(new byte[EventReader.MAX_BYTES + 1], 0))
        .hasMessageContaining("too large");
    assertThatThrownBy(() -> VECTORS.impression(bytes(start + "\"e\":" + "[".repeat(9999)), 0))
        .hasMessageContaining("nested deeper than 32");
    assertThatThrownBy(
            () ->
                new EventReader(FIELDS)
                    .impression(bytes(start + "\"features\":{\"tags\":" + tags + "}}"), 0))
        .hasMessageContaining("more than 256 feature values");
  }

  @Test
  void readsWhatTheWriterWrites() {
    Feedback feedback = new Feedback("a\"\n", "价格", 17, true, 0.1 + 0.2, 3, 2.5);
    Map<String, ?> named = Map.of("domain", 1.0e10, "tags", List.of("a", 2), "age", 3.25f);

    assertThat(EventReader.feedback(EventWriter.feedback(feedback), 0)).isEqualTo(feedback);
    assertThat(new EventReader(FIELDS).impression(EventWriter.impression("a", "s", 5, named, 2), 0))
        .usingRecursiveComparison()
        .withEqualsForType(Double::equals, Double.class)
        .isEqualTo(new Impression("a", "s", 5, FIELDS.encode(named, 5), 2));
  }

  @Test
  void aRejectionFitsInAMessageWhateverThePayload() {
    assertThat(EventWriter.rejection("t", 0, 0, "r", new byte[5_000_000])).hasSizeLessThan(500_000);
  }

  @Property(tries = 1000, seed = "3")
  void anyBytesGiveAnEventOrANamedRejection(@ForAll byte[] noise, @ForAll long seed) {
    for (byte[] input : List.of(noise, Damage.edit(bytes(NAMED), seed, 2))) {
      valueOrReason(() -> new EventReader(FIELDS).impression(input, 0).id());
      valueOrReason(() -> VECTORS.impression(input, 0).id());
      valueOrReason(() -> EventReader.feedback(input, 0).id());
    }
  }

  private static void valueOrReason(Supplier<String> id) {
    try {
      assertThat(id.get()).isNotEmpty();
    } catch (BadEventException e) {
      assertThat(e.getMessage()).isNotBlank();
    }
  }
}
