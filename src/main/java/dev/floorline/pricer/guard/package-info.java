/**
 * Decides whether a segment's feedback is fit to learn from, whatever the policy. {@link
 * dev.floorline.pricer.guard.FeedbackGuard} combines three tests into the segment's status.
 */
@NullMarked
package dev.floorline.pricer.guard;

import org.jspecify.annotations.NullMarked;
