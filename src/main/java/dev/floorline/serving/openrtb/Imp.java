package dev.floorline.serving.openrtb;

import com.fasterxml.jackson.databind.JsonNode;
import org.jspecify.annotations.Nullable;

/**
 * One imp of a bid request.
 *
 * @param fields the members that pricing reads
 * @param floor the publisher's {@code bidfloor}, or NaN if there is none
 * @param floorAt where the value of {@code bidfloor} is, if the member is there
 * @param currencyAt the same for {@code bidfloorcur}
 * @param end the offset just after the imp's last value, where members can be added
 */
record Imp(
    String id,
    JsonNode fields,
    double floor,
    @Nullable Span floorAt,
    @Nullable Span currencyAt,
    int end) {
  /** A run of the request's bytes. */
  record Span(int start, int end) {}

  /**
   * Whether a floor in {@code currency} can be set. {@code bidfloorcur} cannot be moved off its
   * default of USD while a floor of the imp relies on that. Deals do not: their currency is their
   * own, and USD unless they name another.
   */
  boolean acceptsCurrency(String currency) {
    String stated = currencyOf(fields);
    return stated.isEmpty()
        ? currency.equals("USD") || !hasDollarFloor()
        : stated.equalsIgnoreCase(currency);
  }

  /** Whether only deals may bid, which have floors of their own. */
  boolean isPrivateAuction() {
    return fields.path("pmp").path("private_auction").asInt() == 1;
  }

  /**
   * Whether video or audio buyers go by a floor for the ad's duration, and not by {@code bidfloor}
   * (OpenRTB 2.6 implementation notes, 7.11.2).
   */
  boolean hasDurationFloor() {
    return hasDurationFloor(fields.path("video")) || hasDurationFloor(fields.path("audio"));
  }

  private static boolean hasDurationFloor(JsonNode node) {
    return node.path("mincpmpersec").asDouble() > 0 || !node.path("durfloors").isEmpty();
  }

  private boolean hasDollarFloor() {
    return floor > 0 || hasDurationFloor();
  }

  private static String currencyOf(JsonNode node) {
    return node.path("bidfloorcur").asText("").strip();
  }
}
