/**
 * Wraps Flink's internals for the live job: classes that are {@code @Internal} or carry no
 * stability annotation, and so may change in any release. It knows nothing of pricing. When Flink
 * is upgraded, check each class that is listed here, and the three outside this package that {@code
 * ArchitectureTest} names.
 *
 * <h2>Keyed state and background snapshots</h2>
 *
 * <ul>
 *   <li>{@code KeyedProcessOperator}, {@code StreamRecord}: only an operator can choose the current
 *       key, as a write-back cache must, and decide on which thread a snapshot is taken.
 *   <li>{@code OneInputTransformation}: gives keyed state to an operator whose input is partly
 *       broadcast.
 *   <li>{@code CheckpointableKeyedStateBackend}, {@code StateBackendLoader}, {@code KeyGroupRange},
 *       {@code KeyGroupRangeAssignment}, {@code VoidNamespace}: list the keys in state, and tell
 *       which keys a subtask owns.
 *   <li>{@code EnvironmentInformation}, and the name of {@code RocksDBKeyedStateBackend}: tell
 *       whether background snapshots were tested here. After an upgrade, snapshots are synchronous
 *       until {@link BackgroundSnapshotSupport} names the new version.
 *   <li>{@code SimpleTimerService}, {@code VoidNamespaceSerializer}, {@code TimeDomain}: register
 *       timers for any key, and tell the two kinds apart when they fire.
 *   <li>{@code InternalTimeServiceManager}: stops firing timers part of the way through a
 *       watermark.
 *   <li>{@code ProcessingTimeService}: is wrapped, so that no timer fires during a snapshot.
 *   <li>{@code TimestampedCollector}: lets a timer that belongs to no key emit records.
 *   <li>{@code StreamTask}, {@code Environment}: fail a task from another thread.
 *   <li>{@code CheckpointOptions}, {@code CheckpointStreamFactory}, {@code
 *       OperatorSnapshotFutures}, {@code StateObject}, {@code StateUtil}, {@code FutureUtils}: give
 *       Flink the futures of a snapshot that is still being taken, and discard it if the checkpoint
 *       is aborted.
 *   <li>{@code StreamingRuntimeContext}, {@code TaskManagerRuntimeInfo}: give the number of slots
 *       that share the heap.
 * </ul>
 *
 * <h2>The local cluster</h2>
 *
 * <ul>
 *   <li>{@code MiniCluster}, {@code MiniClusterConfiguration}, {@code StreamGraph}, {@code
 *       JobGraph}: run a job in this JVM, with its id known before it starts and a cluster that
 *       outlives it.
 *   <li>{@code AccessExecutionGraph}, {@code AccessExecutionVertex}, {@code ExecutionState}, {@code
 *       ErrorInfo}, {@code SerializedThrowable}: tell when every task runs, and why the job
 *       restarted.
 *   <li>{@code Checkpoints}, {@code CheckpointMetadata}: read a snapshot's id, to find the newest.
 * </ul>
 *
 * <h2>Utilities</h2>
 *
 * <ul>
 *   <li>{@code DescriptiveStatisticsHistogram}: the public API has no histogram implementation.
 *   <li>{@code KafkaSinkContext}: is a parameter of the method that a Kafka serializer implements.
 * </ul>
 *
 * <h2>The live job's sources</h2>
 *
 * <ul>
 *   <li>{@code KafkaPartitionSplit}: it is in the type of every Kafka source, and a reader that
 *       emits its own watermarks needs each split's partition and first offset.
 *   <li>{@code KafkaSourceReader}, {@code KafkaSourceFetcherManager}, {@code
 *       KafkaPartitionSplitState}, {@code KafkaSourceOptions}, {@code SplitFetcherTask}, {@code
 *       FutureCompletingBlockingQueue}: run the connector's reader around a split reader that
 *       resets offsets itself and reports what was lost.
 *   <li>{@code KafkaSourceEnumState}: the only way to learn whether every partition is assigned, so
 *       that a reader without any may let event time advance.
 *   <li>{@code StreamRecord}, the runtime's {@code ProcessingTimeService}: only an operator can
 *       delay watermarks along with the elements that it buffers, and flush those on a timer.
 *   <li>{@code TaskMetricGroup}, {@code TaskIOMetricGroup}: tell how long a source has been
 *       back-pressured.
 * </ul>
 */
@NullMarked
package dev.floorline.flink;

import org.jspecify.annotations.NullMarked;
