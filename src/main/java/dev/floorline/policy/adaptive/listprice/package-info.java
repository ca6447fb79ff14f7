/**
 * Floors at a <em>list price</em>: the fixed amount up to which one buyer pays, whatever an
 * impression is worth to the others. {@code ListPrices} looks for such prices and decides when to
 * post them. Prices here are amounts of money, since a list price does not follow any level.
 */
@NullMarked
package dev.floorline.policy.adaptive.listprice;

import org.jspecify.annotations.NullMarked;
