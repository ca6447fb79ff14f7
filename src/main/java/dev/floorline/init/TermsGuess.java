package dev.floorline.init;

import dev.floorline.init.ColumnRoleGuess.Role;
import java.util.List;
import java.util.Optional;

/**
 * Guesses the columns of an impression's minimum and fallback, by their names alone. A column with
 * such a name gets no other role and is no feature, even if it is not used as either.
 */
final class TermsGuess {
  private static final String MINIMUM =
      "((pub(lisher)?(min(imum)?)?|min(imum)?)(bid|price)?floor|pub(lisher)?min(imum)?"
          + "|(bid)?floormin(imum)?|minimum(?!price|cpm|amount|value))"
          + ColumnRoleGuess.UNIT;
  private static final String FALLBACK =
      "(fallback|passback|backfill)(ecpm|revenue)?" + ColumnRoleGuess.UNIT;

  private final ColumnRoleGuess roles;
  private final List<ColumnProfile> minimums;
  private final List<ColumnProfile> fallbacks;

  /** Finds the columns, which must happen before another amount can claim them. */
  TermsGuess(ColumnRoleGuess roles) {
    this.roles = roles;
    minimums =
        roles.candidates(
            column -> column.isAmount() && !roles.isAboutStoreys(column), List.of(MINIMUM));
    fallbacks = roles.candidates(ColumnProfile::isAmount, List.of(FALLBACK));
    minimums.forEach(roles::reserve);
    fallbacks.forEach(roles::reserve);
  }

  /** Assigns the two roles. Call it once the bid, the floor and the sale have their columns. */
  void choose() {
    minimums.forEach(column -> propose(Role.MINIMUM, column));
    fallbacks.forEach(column -> propose(Role.FALLBACK, column));
    if (!minimums.isEmpty() && !roles.has(Role.FLOOR)) {
      roles.warn(
          minimums.get(0).quotedName()
              + " is taken for the lowest floor allowed. If it is the floor that was in force, add"
              + " --set floor=COLUMN.");
    }
  }

  private void propose(Role role, ColumnProfile column) {
    Optional<String> objection = objection(role, column);
    if (objection.isEmpty()) {
      roles.assign(role, column);
    } else {
      roles.warn(
          "%s is not used as log.%s: %s. To use it, add --set %2$s=COLUMN."
              .formatted(column.quotedName(), role.key(), objection.get()));
    }
  }

  private Optional<String> objection(Role role, ColumnProfile column) {
    if (roles.has(role)) {
      return roles.get(role).map(other -> "that is " + other.quotedName());
    }
    if (role == Role.FALLBACK && column.isFlag()) {
      return Optional.of("it may be a flag, and not an amount");
    }
    return TargetLeakDetector.outcomeReason(column, roles)
        .map(reason -> "it may not be known before the auction (" + reason + ")");
  }
}
