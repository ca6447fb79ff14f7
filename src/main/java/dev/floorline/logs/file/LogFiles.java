package dev.floorline.logs.file;

import dev.floorline.config.BadInputException;
import dev.floorline.logs.file.archive.UnpackLimit;
import dev.floorline.logs.file.archive.ZipDirectory;
import dev.floorline.logs.file.archive.ZipMember;
import dev.floorline.logs.file.xlsx.Workbook;
import dev.floorline.logs.text.MessageText;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;

/** Finds a log's files through Flink's file systems. */
public final class LogFiles {
  private static final Pattern ADDRESS = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]+://.*|file:/.*");

  /** Hidden files, markers such as _SUCCESS, editors' leftovers, and a log's notes and config. */
  private static final Pattern NOT_A_LOG =
      Pattern.compile(
          "(?is)[._].*|~\\$.*|.*~|readme.*|.*\\.(md|ya?ml)|thumbs\\.db|desktop\\.ini"
              + "|.*:zone\\.identifier");

  private final Map<String, LogFile> found = new TreeMap<>();
  private final Set<String> folders = new HashSet<>();

  private LogFiles() {}

  /**
   * Expands files, folders and zip archives into files, each once, sorted by path whatever the
   * arguments' order.
   *
   * @throws BadInputException if an argument is missing, unreadable or a folder with no log in it
   */
  public static List<LogFile> list(List<String> arguments) {
    if (arguments.isEmpty()) {
      throw new BadInputException("name at least one log file or folder");
    }
    LogFiles search = new LogFiles();
    arguments.forEach(search::addArgument);
    List<LogFile> files = new ArrayList<>();
    for (LogFile file : search.found.values()) {
      files.add(
          new LogFile(
              files.size(),
              file.path(),
              file.name(),
              file.bytes(),
              search.found.size() == 1,
              file.member()));
    }
    return List.copyOf(files);
  }

  /** Whether an argument is an address, such as {@code s3://logs}, and not a local path. */
  public static boolean isAddress(String argument) {
    return ADDRESS.matcher(argument).matches();
  }

  private void addArgument(String argument) {
    if (argument.isBlank()) {
      throw new BadInputException("a log's name is empty");
    }
    try {
      Path path =
          isAddress(argument)
              ? new Path(argument)
              : Path.fromLocalFile(new File(argument).getAbsoluteFile());
      if (!add(path.getFileSystem().getFileStatus(path), argument)) {
        throw new BadInputException(argument + ": the folder holds no log files");
      }
    } catch (FileNotFoundException e) {
      throw new BadInputException(argument + ": no such file or folder", e);
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(argument + ": cannot be read: " + e.getMessage(), e);
    }
  }

  /** Returns whether there was any file. */
  private boolean add(FileStatus status, String name) throws IOException {
    Path path = status.getPath();
    String identity = identity(path, name);
    if (!status.isDir()) {
      addFile(identity, new LogFile(0, path.toString(), name, status.getLen(), true, null));
      return true;
    }
    if (!folders.add(identity)) {
      return true;
    }
    boolean any = false;
    for (FileStatus child : children(path, name)) {
      String childName = child.getPath().getName();
      any |= add(child, name.endsWith("/") ? name + childName : name + "/" + childName);
    }
    return any;
  }

  private void addFile(String identity, LogFile file) {
    try (StoredFile stored = StoredFile.open(file)) {
      if (FileFormat.of(stored.content()) == FileFormat.ZIP) {
        try (ZipDirectory zip = ZipDirectory.read(stored)) {
          if (!Workbook.isOfficeDocument(zip)) {
            addMembers(identity, file, zip.members());
            return;
          }
        }
      }
      found.putIfAbsent(identity, file);
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }

  private void addMembers(String identity, LogFile archive, List<ZipMember> members)
      throws IOException {
    List<ZipMember> logs = members.stream().filter(LogFiles::isLog).toList();
    if (logs.isEmpty()) {
      throw new BadInputException(archive.name() + ": the zip archive holds no log files");
    }
    // Members that each stay within the limit can pass it together.
    UnpackLimit limit = UnpackLimit.forBytes(archive::bytes);
    for (ZipMember log : logs) {
      limit.add(log.size());
      String name = archive.name() + "/" + MessageText.line(log.name());
      // Two members may have the same name, but they cannot have the same offset.
      found.putIfAbsent(
          "%s/%s\0%019d".formatted(identity, log.name(), log.offset()),
          new LogFile(0, archive.path(), name, log.storedSize(), true, log));
    }
  }

  private static List<FileStatus> children(Path folder, String name) throws IOException {
    if (!"file".equals(folder.toUri().getScheme())) {
      FileStatus[] children = folder.getFileSystem().listStatus(folder);
      if (children == null) {
        throw new IOException("the folder " + name + " cannot be listed");
      }
      return Stream.of(children).filter(child -> isLog(child.getPath().getName())).toList();
    }
    // Flink's own listing takes whatever stands before a colon in a name for a scheme.
    File[] files = new File(folder.toUri().getPath()).listFiles((in, child) -> isLog(child));
    if (files == null) {
      throw new IOException("the folder " + name + " cannot be listed");
    }
    List<FileStatus> children = new ArrayList<>();
    for (File file : files) {
      if (!file.exists()) {
        throw new IOException(file + " leads to no file");
      }
      children.add(folder.getFileSystem().getFileStatus(Path.fromLocalFile(file)));
    }
    return children;
  }

  private static boolean isLog(ZipMember member) {
    return Stream.of(member.name().split("/"))
        .allMatch(part -> part.equals(".") || part.equals("..") || isLog(part));
  }

  private static boolean isLog(String name) {
    return !NOT_A_LOG.matcher(name).matches();
  }

  /** A canonical path, which is the same for every link that leads to one file. */
  private static String identity(Path path, String name) throws IOException {
    if (!"file".equals(path.toUri().getScheme())) {
      return path.toString();
    }
    java.nio.file.Path local = new File(path.toUri().getPath()).toPath();
    if (!Files.isRegularFile(local) && !Files.isDirectory(local)) {
      throw new BadInputException(name + ": a log cannot be a pipe or a device; save it to a file");
    }
    return local.toRealPath().toString();
  }
}
