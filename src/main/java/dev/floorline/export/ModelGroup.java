package dev.floorline.export;

/**
 * A table that Prebid draws for a share of the auctions.
 *
 * @param weight its share in percent
 */
record ModelGroup(String version, int weight, FloorTable table) {}
