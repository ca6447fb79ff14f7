package dev.floorline.init;

import dev.floorline.config.LogConfig;
import dev.floorline.init.ColumnRoleGuess.Role;
import java.util.List;

/** Brings the log's amounts to one unit, which is a CPM wherever the log shows how. */
final class UnitGuess {
  /** No CPM is typically this low, and no one impression's revenue this high. */
  private static final double MOST_PER_IMPRESSION = 0.02;

  private static final String PER_IMPRESSION = "(?!.*cpm).*(revenue|cost|spend|earnings|payout).*";

  private final ColumnRoleGuess roles;

  UnitGuess(ColumnRoleGuess roles) {
    this.roles = roles;
  }

  /** Scales the amounts' columns as the user, the format or else their names and sizes say. */
  void settle(LogConfig given) {
    boolean byUser = roles.shape().settings().containsKey("scale");
    for (Role role : ColumnRoleGuess.AMOUNTS) {
      ColumnProfile column = roles.get(role).orElse(null);
      if (column != null && column.scale() == 1) {
        column.scaleBy(byUser ? given.scale().getOrDefault(role.key(), 1.0) : guess(column));
      }
    }
    for (Role role : List.of(Role.FLOOR, Role.SECOND_BID)) {
      if (!byUser && namesOtherUnit(role, Role.VALUE) && differ(role, Role.VALUE)) {
        scaleByName(Role.VALUE);
        scaleByName(role);
      }
      if (differ(role, Role.VALUE) && !roles.isSettled(role)) {
        roles.warn(
            ("%s is not used as log.%s: it and the value seem to be in different units. To convert"
                    + " one, add --set scale.value=FACTOR or --set scale.%2$s=FACTOR.")
                .formatted(roles.get(role).orElseThrow().quotedName(), role.key()));
        roles.unassign(role);
      }
    }
    settleTerm(Role.MINIMUM, byUser);
    settleTerm(Role.FALLBACK, byUser);
  }

  /** A minimum or a fallback must fit the unit of the other amounts, and never changes it. */
  private void settleTerm(Role role, boolean byUser) {
    Role reference = roles.has(Role.VALUE) ? Role.VALUE : Role.FLOOR;
    if (!byUser && namesOtherUnit(role, reference) && differ(role, reference)) {
      scaleByName(role);
    }
    if (differ(role, reference) && !roles.isSettled(role)) {
      roles.warn(
          ("%s is not used as log.%s: it and the %s seem to be in different units. To convert it,"
                  + " add --set %2$s=COLUMN and --set scale.%2$s=FACTOR.")
              .formatted(roles.get(role).orElseThrow().quotedName(), role.key(), reference.key()));
      roles.unassign(role);
    }
  }

  private double guess(ColumnProfile column) {
    if (roles.shape().format().isPresent()) {
      return roles.shape().format().get().scaleOf(column.name());
    }
    if (column.isNamed(PER_IMPRESSION) && column.medianAmount() < MOST_PER_IMPRESSION) {
      roles.warn(
          column.quotedName()
              + " looks like an amount per impression, so log.scale makes it a CPM.");
      return 1000;
    }
    return 1;
  }

  private boolean differ(Role role, Role reference) {
    double ratio = roles.medianAmount(role) / roles.medianAmount(reference);
    return namesOtherUnit(role, reference)
        ? (ratio < 0.03 || ratio > 5)
        : (ratio < 0.002 || ratio > 50);
  }

  /** Whether the names of the two columns speak of different units. */
  private boolean namesOtherUnit(Role role, Role reference) {
    double own = roles.get(role).map(UnitGuess::namedScale).orElse(1.0);
    return own != roles.get(reference).map(UnitGuess::namedScale).orElse(1.0);
  }

  private void scaleByName(Role role) {
    roles.get(role).ifPresent(column -> column.scaleBy(namedScale(column)));
  }

  /** The factor that the column's name asks for, if it has not been scaled yet. */
  private static double namedScale(ColumnProfile column) {
    if (column.scale() != 1) {
      return 1;
    }
    if (column.hasWord("micros?")) {
      return column.isNamed(PER_IMPRESSION) ? 0.001 : 0.000001;
    }
    return column.hasWord("cents?") ? 0.01 : 1;
  }
}
