/**
 * Marks the failures that a restart cannot mend, and finds the causes of those that Flink reports.
 */
@NullMarked
package dev.floorline.job.failure;

import org.jspecify.annotations.NullMarked;
