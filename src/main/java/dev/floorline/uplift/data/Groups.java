package dev.floorline.uplift.data;

import java.io.Serializable;

/** The totals of the policy's impressions and of the control group's. */
public record Groups(GroupTotals policy, GroupTotals control) implements Serializable {
  public Groups() {
    this(new GroupTotals(), new GroupTotals());
  }

  public void add(Result result) {
    (result.control() ? control : policy).add(result);
  }

  /** Adds another's totals to these, and returns these. */
  public Groups merge(Groups other) {
    policy.merge(other.policy);
    control.merge(other.control);
    return this;
  }

  public long impressions() {
    return policy.impressions() + control.impressions();
  }

  public long assigned() {
    return policy.assigned() + control.assigned();
  }

  public long count(Result.Kind kind) {
    return policy.count(kind) + control.count(kind);
  }
}
