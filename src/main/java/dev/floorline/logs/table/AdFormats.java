package dev.floorline.logs.table;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.floorline.wire.ImpFeatures;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What OpenRTB and Prebid.js say about an ad slot and its bids, beyond their plain paths. */
final class AdFormats {
  static final String AD_UNIT = "ad_unit";

  /** How Prebid.js and Prebid Server mark a bid that was under the floor. */
  private static final String UNDER_FLOOR_REASON = "Bid does not meet price floor";

  private static final int UNDER_FLOOR_STATUS = 301;

  private AdFormats() {}

  /**
   * The features of one slot, under short names. A missing one is empty text, so that every row has
   * its column.
   *
   * @param parent the bid request or the event that holds the slots
   * @param list the key of the slots in the parent
   */
  static Map<String, String> features(JsonNode parent, String list, JsonNode slot) {
    Map<String, String> features = new LinkedHashMap<>();
    if (list.equals("imp")) {
      ImpFeatures.NAMES.forEach(name -> features.put(name, ""));
      features.putAll(ImpFeatures.ofImp(ImpFeatures.ofRequest(parent), slot));
    } else if (list.equals("adUnits")) {
      JsonNode request = parent.at("/bidderRequests/0");
      JsonNode media = slot.path("mediaTypes");
      features.put(AD_UNIT, slot.path("code").asText(""));
      features.put("domain", hostName(request).toLowerCase(Locale.ROOT));
      features.put("paid", topReceived(parent, slot.path("code")));
      features.put("gpt_slot", gptSlot(slot));
      features.put("media_type", joined(media.properties().stream().map(Map.Entry::getKey)));
      features.put(
          "size",
          joined(
              Stream.of(media.at("/banner/sizes"), media.at("/video/playerSize"))
                  .flatMap(AdFormats::sizes)));
    }
    return features;
  }

  /** Floor rules match the page's whole host name, whereas Prebid's own domain drops "www.". */
  private static String hostName(JsonNode request) {
    return ImpFeatures.host(
        firstText(
            Stream.of("/refererInfo/topmostLocation", "/refererInfo/domain", "/ortb2/site/domain")
                .map(request::at)));
  }

  /** Floor rules match the ad server's slot only if that server is Google Ad Manager. */
  private static String gptSlot(JsonNode adUnit) {
    JsonNode server = adUnit.at("/ortb2Imp/ext/data/adserver");
    return server.path("name").asText().equals("gam") ? server.path("adslot").asText("") : "";
  }

  /** The highest bid that passed the ad unit's floor; empty if none did. */
  private static String topReceived(JsonNode event, JsonNode adUnit) {
    return event
        .path("bidsReceived")
        .valueStream()
        .filter(bid -> bid.path("adUnitCode").equals(adUnit) && bid.path("cpm").asDouble() > 0)
        .map(bid -> bid.path("cpm").asDouble())
        .max(Comparator.naturalOrder())
        .map(cpm -> BigDecimal.valueOf(cpm).toPlainString())
        .orElse("");
  }

  /**
   * Why a Prebid.js auction had no floors: Prebid's own reason, {@code none} if it had them, or
   * {@code no_floors} if the floors module did not run. Only the requests say this, and they do so
   * whether or not anyone bid.
   */
  static String skippedReason(JsonNode event) {
    Stream<JsonNode> requests =
        Stream.of("adUnits", "bidderRequests")
            .flatMap(list -> event.path(list).valueStream())
            .flatMap(holder -> holder.path("bids").valueStream());
    return Stream.of(Stream.of(event), requests, event.path("noBids").valueStream())
        .flatMap(holders -> holders)
        .map(holder -> holder.path("floorData"))
        .filter(floors -> floors.has("skipped"))
        .findFirst()
        .map(
            floors ->
                floors.get("skipped").asBoolean()
                    ? floors.path("skippedReason").asText("unknown")
                    : "none")
        .orElse("no_floors");
  }

  /** Prebid.js writes one size as [300, 250], and several as a list of such pairs. */
  private static Stream<String> sizes(JsonNode sizes) {
    return (sizes.path(0).isArray() ? sizes.valueStream() : Stream.of(sizes))
        .filter(size -> size.path(0).asInt() > 0 && size.path(1).asInt() > 0)
        .map(size -> size.path(0).asInt() + "x" + size.path(1).asInt());
  }

  private static String joined(Stream<String> values) {
    return values.distinct().sorted().collect(Collectors.joining(","));
  }

  /** The text of the first node that has any; empty if none has. */
  static String firstText(Stream<JsonNode> nodes) {
    return nodes
        .map(node -> node.asText(""))
        .filter(text -> !text.isEmpty())
        .findFirst()
        .orElse("");
  }

  /**
   * The bids that Prebid keeps apart because they were under the floor. A lower floor would have
   * sold to them, so they count as bids.
   *
   * @param prefix the path of the object, with a closing dot unless it is the outermost
   */
  static List<JsonNode> bidsUnderFloor(JsonNode object, String prefix, String bidPath) {
    if (bidPath.equalsIgnoreCase(prefix + "bidsReceived.*")) {
      return object
          .path("bidsRejected")
          .valueStream()
          .filter(bid -> bid.path("rejectionReason").asText("").equals(UNDER_FLOOR_REASON))
          .toList();
    }
    if (!bidPath.equalsIgnoreCase(prefix + "seatbid.*.bid.*")) {
      return List.of();
    }
    return object
        .at("/ext/prebid/seatnonbid")
        .valueStream()
        .flatMap(seat -> seat.path("nonbid").valueStream())
        .filter(bid -> bid.path("statuscode").asInt() == UNDER_FLOOR_STATUS)
        .filter(bid -> bid.at("/ext/prebid/bid/price").isNumber())
        .<JsonNode>map(
            bid ->
                JsonNodeFactory.instance
                    .objectNode()
                    .put("impid", bid.path("impid").asText(""))
                    .set("price", bid.at("/ext/prebid/bid/price")))
        .toList();
  }
}
