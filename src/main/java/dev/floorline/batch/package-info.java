/**
 * What the batch jobs of {@code backtest} and {@code uplift} share: their Flink environment, the
 * sorting of encoded records, and the encoding of a log's rows.
 */
@NullMarked
package dev.floorline.batch;

import org.jspecify.annotations.NullMarked;
