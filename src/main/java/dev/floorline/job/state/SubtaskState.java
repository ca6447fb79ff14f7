package dev.floorline.job.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.floorline.config.Fingerprint;
import dev.floorline.job.serde.VersionedFormat;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/**
 * What a subtask checkpoints beside its segments. On restore every subtask reads all of these.
 *
 * @param submissionId the id of the job submission that wrote it
 * @param pending pending impressions by key group, so that the gauge survives rescaling
 * @param earlyFeedback feedback that waits for its impression, by key group
 * @param outageDetector when each input topic carried events, as the feedback outage detector saves
 *     it. Version 2 adds the time of lost feedback at the end
 * @param segmentsInState the segments with each status but {@code OK}, by state and then by key
 *     group. Versions 1 and 2 have none
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SubtaskState(
    Fingerprint fingerprint,
    String submissionId,
    long[] pending,
    long[] earlyFeedback,
    long[] outageDetector,
    long[] segmentsInState) {

  public static final VersionedFormat<SubtaskState> FORMAT =
      new VersionedFormat<>(
          "subtask", 3, SubtaskState.class, SubtaskState::write, SubtaskState::read);

  /** Starts a value of version 3. Earlier ones start with a length, which is never negative. */
  private static final int VERSION_3 = -3;

  private void write(DataOutput out) throws IOException {
    out.writeInt(VERSION_3);
    for (String text : List.of(fingerprint.policy(), fingerprint.features(), submissionId)) {
      VersionedFormat.writeBytes(text.getBytes(UTF_8), out);
    }
    for (long[] numbers : List.of(pending, earlyFeedback, outageDetector, segmentsInState)) {
      out.writeInt(numbers.length);
      for (long number : numbers) {
        out.writeLong(number);
      }
    }
  }

  private static SubtaskState read(DataInput in) throws IOException {
    int start = in.readInt();
    byte[] policy = new byte[start == VERSION_3 ? in.readInt() : start];
    in.readFully(policy);
    return new SubtaskState(
        new Fingerprint(new String(policy, UTF_8), readText(in)),
        readText(in),
        readLongs(in),
        readLongs(in),
        readLongs(in),
        start == VERSION_3 ? readLongs(in) : new long[0]);
  }

  private static String readText(DataInput in) throws IOException {
    return new String(VersionedFormat.readBytes(in), UTF_8);
  }

  private static long[] readLongs(DataInput in) throws IOException {
    long[] numbers = new long[in.readInt()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = in.readLong();
    }
    return numbers;
  }
}
