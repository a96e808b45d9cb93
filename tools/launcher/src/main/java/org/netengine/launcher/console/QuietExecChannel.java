package org.netengine.launcher.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Map;
import org.apache.sshd.client.channel.ChannelExec;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.session.ConnectionService;
import org.apache.sshd.core.CoreModuleProperties;

/**
 * Runs a command, and sends nothing while its output arrives. Karaf closes the socket as soon as it
 * has written the output, so a late window adjustment would reset the connection and lose the rest.
 */
final class QuietExecChannel extends ChannelExec {
  /** The largest that SSH allows: 4 GB of output need no adjustment. */
  private static final long WINDOW_BYTES = 0xFFFF_FFFFL;

  private QuietExecChannel(String command, Map<String, String> environment) {
    super(command, UTF_8, null, environment);
  }

  static ChannelExec create(ClientSession session, String command, Map<String, String> environment)
      throws IOException {
    CoreModuleProperties.WINDOW_SIZE.set(session, WINDOW_BYTES);
    ChannelExec channel = new QuietExecChannel(command, environment);
    session.getService(ConnectionService.class).registerChannel(channel);
    return channel;
  }

  @Override
  protected void sendWindowAdjust(long length) {}
}
