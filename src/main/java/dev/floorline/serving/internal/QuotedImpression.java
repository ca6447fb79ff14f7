package dev.floorline.serving.internal;

import dev.floorline.pricer.Decision;

/**
 * A quoted impression that has yet to be reported.
 *
 * @param event the impression event with its time and its decision
 */
@SuppressWarnings("ArrayRecordComponent") // Handed on once, and never compared.
public record QuotedImpression(
    String id, String segment, long time, Decision decision, byte[] event) {}
