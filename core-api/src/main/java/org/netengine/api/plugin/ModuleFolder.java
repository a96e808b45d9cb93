package org.netengine.api.plugin;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.netengine.netip.Names;

/**
 * The one folder whose files a specification may name. Whoever loads a specification must not get
 * to read or run any file that the engine can.
 *
 * @param setting the value of {@code moduleFolder}
 */
public record ModuleFolder(String setting) {
  /**
   * The file of this name, which need not exist.
   *
   * @throws IOException if the name, or a symbolic link in it, leads out of the folder
   */
  public Path resolve(String name) throws IOException {
    if (setting.isBlank()) {
      throw new IOException("set moduleFolder to the folder that holds " + Names.printable(name));
    }
    Path folder = Path.of(setting).toAbsolutePath().normalize();
    Path file = folder.resolve(name).normalize();
    if (!file.startsWith(folder)
        || (Files.exists(file) && !file.toRealPath().startsWith(folder.toRealPath()))) {
      throw new IOException(Names.printable(name) + " is outside the moduleFolder " + folder);
    }
    return file;
  }
}
