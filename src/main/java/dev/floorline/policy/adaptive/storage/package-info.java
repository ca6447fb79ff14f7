/**
 * The frame, checksum and arrays of a stored part, which every version of the format shares. Each
 * class with state writes its own fields, and {@code ModelFormat} puts them in order.
 */
@NullMarked
package dev.floorline.policy.adaptive.storage;

import org.jspecify.annotations.NullMarked;
