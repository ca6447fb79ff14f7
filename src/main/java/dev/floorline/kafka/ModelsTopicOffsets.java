package dev.floorline.kafka;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;

/**
 * The id of the models topic and the range of its offsets, at one time.
 *
 * @param starts the log start offset of each partition, by its number
 * @param ends the end offset of each partition, by its number
 */
record ModelsTopicOffsets(Uuid topicId, Map<Integer, Long> starts, Map<Integer, Long> ends) {
  /** Needs no permission but Describe on the topic, which the permission to write implies. */
  static ModelsTopicOffsets fetch(Admin admin, String topic)
      throws ExecutionException, InterruptedException {
    TopicDescription description = ModelsTopic.describe(admin, topic, ModelsTopic.TIMEOUT_MILLIS);
    while (true) {
      ModelsTopicOffsets read =
          new ModelsTopicOffsets(
              description.topicId(),
              offsets(admin, description, OffsetSpec.earliest()),
              offsets(admin, description, OffsetSpec.latest()));
      // Offsets are asked for by name, so they may be those of a topic that has replaced this one.
      description = ModelsTopic.describe(admin, topic, ModelsTopic.TIMEOUT_MILLIS);
      if (description.topicId().equals(read.topicId)) {
        return read;
      }
    }
  }

  private static Map<Integer, Long> offsets(Admin admin, TopicDescription topic, OffsetSpec which)
      throws ExecutionException, InterruptedException {
    Map<TopicPartition, OffsetSpec> request = new HashMap<>();
    topic
        .partitions()
        .forEach(info -> request.put(new TopicPartition(topic.name(), info.partition()), which));
    Map<Integer, Long> offsets = new HashMap<>();
    admin
        .listOffsets(request, new ListOffsetsOptions().timeoutMs(ModelsTopic.TIMEOUT_MILLIS))
        .all()
        .get()
        .forEach((partition, info) -> offsets.put(partition.partition(), info.offset()));
    return offsets;
  }

  /** A topic cannot shrink, so under the same id a lower count is only a broker's stale view. */
  boolean hasFewerPartitionsThan(ModelsTopicOffsets earlier) {
    return !topicId.equals(earlier.topicId) && ends.size() < earlier.ends.size();
  }

  /**
   * Says how records were lost since {@code earlier}, if any were. Compaction does not count: a
   * cleaned log segment keeps its base offset, so the log start offset stays where it is.
   */
  Optional<String> lossSince(ModelsTopicOffsets earlier) {
    if (!topicId.equals(earlier.topicId)) {
      return Optional.of("it was deleted and created again");
    }
    for (Map.Entry<Integer, Long> start : starts.entrySet()) {
      if (start.getValue() > earlier.starts.getOrDefault(start.getKey(), 0L)) {
        return Optional.of("records were deleted from partition " + start.getKey());
      }
    }
    for (Map.Entry<Integer, Long> end : ends.entrySet()) {
      if (end.getValue() < earlier.ends.getOrDefault(end.getKey(), 0L)) {
        return Optional.of("partition " + end.getKey() + " was truncated");
      }
    }
    return Optional.empty();
  }
}
