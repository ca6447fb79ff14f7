/**
 * Gaussian filtering, empirical Bayes and CUSUM tests, and the arithmetic under them. The results
 * are the same on every JVM.
 */
@NullMarked
package dev.floorline.policy.adaptive.statistics;

import org.jspecify.annotations.NullMarked;
