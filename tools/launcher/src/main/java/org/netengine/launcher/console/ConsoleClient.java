package org.netengine.launcher.console;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Map;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.channel.ChannelExec;
import org.apache.sshd.client.channel.ChannelShell;
import org.apache.sshd.client.channel.ClientChannel;
import org.apache.sshd.client.channel.ClientChannelEvent;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.channel.PtyMode;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.common.util.io.input.NoCloseInputStream;
import org.apache.sshd.common.util.io.output.NoCloseOutputStream;
import org.jline.terminal.Attributes;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.netengine.launcher.engine.ConsoleLogin;

/** One SSH session with an engine's console. */
public final class ConsoleClient implements Closeable {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  /** The distribution's {@code etc/scripts} make this the session's current folder. */
  private static final String CALLERS_FOLDER = "NETENGINE_FOLDER";

  /** Ctrl-C interrupts a command, and Ctrl-D logs out. */
  private static final Map<PtyMode, Integer> PTY_MODES =
      Map.of(PtyMode.ISIG, 1, PtyMode.VINTR, 3, PtyMode.VEOF, 4, PtyMode.ICRNL, 1);

  private final SshClient client;
  private final ClientSession session;

  private ConsoleClient(SshClient client, ClientSession session) {
    this.client = client;
    this.session = session;
  }

  public static ConsoleClient connect(ConsoleLogin login) throws IOException {
    SshClient client = SshClient.setUpDefaultClient();
    // The user's own SSH settings and keys have no part in this.
    client.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
    client.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
    client.start();
    try {
      ClientSession session =
          client
              .connect(ConsoleLogin.USER, ConsoleLogin.HOST, login.port())
              .verify(TIMEOUT)
              .getSession();
      session.addPasswordIdentity(login.password());
      session.auth().verify(TIMEOUT);
      return new ConsoleClient(client, session);
    } catch (IOException e) {
      client.stop();
      throw new IOException("cannot open the console " + login + ": " + e.getMessage(), e);
    }
  }

  /** Runs commands until one fails, and gives the exit status. */
  public int execute(Script script) throws IOException {
    PlainOutput out = new PlainOutput(System.out, System.err);
    try (ChannelExec channel = QuietExecChannel.create(session, script.text(), environment())) {
      script.variables().forEach(channel::setEnv);
      channel.setIn(InputStream.nullInputStream());
      channel.setOut(new NoCloseOutputStream(out));
      run(channel);
      out.endLine();
      Integer status = channel.getExitStatus();
      if (status == null) {
        throw new IOException("the engine closed the console before the command ended");
      }
      return status;
    }
  }

  /** Connects the terminal to the console until the user logs out. */
  public int interact() throws IOException {
    try (Terminal terminal = TerminalBuilder.builder().provider("exec").build();
        ChannelShell channel = session.createShellChannel(null, environment())) {
      Attributes before = passKeysThrough(terminal);
      terminal.handle(Terminal.Signal.WINCH, signal -> resize(channel, terminal));
      channel.setPtyType(terminal.getType());
      channel.setPtyColumns(terminal.getWidth());
      channel.setPtyLines(terminal.getHeight());
      channel.setPtyModes(PTY_MODES);
      channel.setIn(new NoCloseInputStream(System.in));
      channel.setOut(new NoCloseOutputStream(System.out));
      try {
        run(channel);
      } finally {
        terminal.setAttributes(before);
      }
      return 0;
    }
  }

  /** Hands every key to the console, Ctrl-C too, and gives the attributes to restore. */
  private static Attributes passKeysThrough(Terminal terminal) {
    Attributes before = terminal.enterRawMode();
    Attributes raw = terminal.getAttributes();
    raw.setLocalFlag(Attributes.LocalFlag.ISIG, false);
    // A read must wait for a key, because one that timed out would look like the end of the input.
    raw.setControlChar(Attributes.ControlChar.VMIN, 1);
    raw.setControlChar(Attributes.ControlChar.VTIME, 0);
    terminal.setAttributes(raw);
    return before;
  }

  private static void resize(ChannelShell channel, Terminal terminal) {
    try {
      channel.sendWindowChange(terminal.getWidth(), terminal.getHeight());
    } catch (IOException e) {
      channel.close(true);
    }
  }

  private static void run(ClientChannel channel) throws IOException {
    channel.setErr(new NoCloseOutputStream(System.err));
    channel.open().verify(TIMEOUT);
    channel.waitFor(EnumSet.of(ClientChannelEvent.CLOSED), 0);
  }

  private static Map<String, String> environment() {
    return Map.of(CALLERS_FOLDER, Path.of("").toAbsolutePath().toString(), "LC_CTYPE", "C.UTF-8");
  }

  @Override
  public void close() {
    client.stop();
  }
}
