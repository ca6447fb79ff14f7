package dev.floorline.policy.adaptive;

import org.assertj.core.util.introspection.FieldSupport;

/** Reaches the parts of a model, for tests of a stored form that no outcomes could soon bring. */
public final class Internals {
  private Internals() {}

  /** The value at a path of private fields, such as {@code auction.bandit}. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <T> T of(Object owner, String path) {
    return (T) FieldSupport.extraction().fieldValue(path, Object.class, owner);
  }
}
