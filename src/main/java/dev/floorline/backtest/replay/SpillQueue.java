package dev.floorline.backtest.replay;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.floorline.job.serde.InputBuffer;
import dev.floorline.job.serde.OutputBuffer;
import java.io.Closeable;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** A queue of bytes that keeps its first and last page on the heap, and the rest in a file. */
public final class SpillQueue implements Closeable {
  private final Path folder;
  private final int pageBytes;

  private final OutputBuffer tail = new OutputBuffer(256);
  private final Queue<Integer> spilledSizes = new ArrayDeque<>();
  private InputBuffer head = new InputBuffer(new byte[0]);
  private @Nullable FileChannel file;
  private long readAt;
  private long writeAt;

  public SpillQueue(Path folder, int pageBytes) {
    this.folder = folder;
    this.pageBytes = pageBytes;
  }

  /**
   * Returns the output for the next entry. Write the whole entry before calling this queue again.
   */
  DataOutput append() throws IOException {
    if (tail.length() >= pageBytes) {
      ByteBuffer page = tail.view();
      spilledSizes.add(page.remaining());
      while (page.hasRemaining()) {
        writeAt += file().write(page, writeAt);
      }
      tail.reset();
    }
    return tail.output();
  }

  /**
   * Returns the input for the oldest entry, or null if the queue is empty. Read the whole entry
   * before calling this queue again.
   */
  @Nullable DataInput take() throws IOException {
    if (!head.hasRemaining()) {
      if (spilledSizes.isEmpty()) {
        head = new InputBuffer(tail.toByteArray());
        tail.reset();
        readAt = 0;
        writeAt = 0;
      } else {
        head = new InputBuffer(readPage(spilledSizes.remove()));
      }
    }
    return head.hasRemaining() ? head.input() : null;
  }

  private byte[] readPage(int size) throws IOException {
    ByteBuffer page = ByteBuffer.allocate(size);
    while (page.hasRemaining()) {
      if (file().read(page, readAt + page.position()) < 0) {
        throw new EOFException("a spill file in " + folder + " is cut short");
      }
    }
    readAt += size;
    return page.array();
  }

  private FileChannel file() throws IOException {
    if (file == null) {
      Path path = Files.createTempFile(folder, "outcomes-", null);
      file = FileChannel.open(path, READ, WRITE, DELETE_ON_CLOSE);
    }
    return file;
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
