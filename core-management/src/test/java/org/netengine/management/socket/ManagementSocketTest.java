package org.netengine.management.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.spec.Specification;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.service.CompositionService;
import org.netengine.caos.service.Loaders;
import org.netengine.connectivity.ZeroMqNetwork;
import org.netengine.globalfib.paths.PathService;
import org.netengine.globalfib.topology.Snapshots;
import org.netengine.globalfib.topology.TopologyKeeper;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.access.Access;
import org.netengine.netip.access.ClientKey;
import org.netengine.netip.access.KeyFolder;
import org.netengine.netip.access.Keyring;
import org.netengine.netip.access.Permit;
import org.netengine.routing.XidRouter;
import org.netengine.state.JournalFolder;
import org.netengine.testing.FreePort;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/** The socket in front of the real composer. */
class ManagementSocketTest {
  private static final String CAOS = "eu.netide.core.caos";
  private static final String KEY = "compositionSpecification";

  private final int port = FreePort.find();
  private final ObjectMapper json = new ObjectMapper();
  private final ZContext zeroMq = new ZContext();
  private final ZeroMqNetwork network =
      new ZeroMqNetwork("127.0.0.1", FreePort.find() - CoreAddress.DEFAULT_PORT);

  @TempDir Path folder;
  private CompositionService composer;
  private Snapshots snapshots;
  private TopologyKeeper topology;
  private PathService rules;
  private ManagementSocket server;
  private ZMQ.Socket client;

  @BeforeEach
  void start() throws Exception {
    network.start();
    XidRouter router = new XidRouter(network.loop());
    JournalFolder store = new JournalFolder(folder);
    snapshots = new Snapshots(network.loop());
    topology = new TopologyKeeper(network, router, store, snapshots, 0);
    rules = new PathService(network, router, store, snapshots);
    composer =
        new CompositionService(network, router, store, Limits.of(100, 100, 100), new Loaders());
    composer.start();
    open(Access.OPEN);
    connect(Optional.empty());
  }

  private void open(Access access) throws IOException {
    Properties settings = new Properties();
    settings.put("cacheLimit", "100");
    server =
        new ManagementSocket(
            "127.0.0.1",
            port - 5556,
            access,
            network.incidents(),
            new ConfigValues(composer, topology, settings),
            new RuleRequests(rules, snapshots),
            new ClusterRequests(network));
  }

  @Test
  void aLoneEngineSaysThatItHasNoCluster() throws Exception {
    assertThat(
            ask("migrate", Map.of("switch", "1", "engine", "b")).at("/parameters/reason").asText())
        .isEqualTo("no-cluster");
  }

  private void connect(Optional<ClientKey> key) {
    client = zeroMq.createSocket(SocketType.DEALER);
    client.setHandshakeIvl(2000);
    client.setReceiveTimeOut(30_000);
    key.ifPresent(present -> present.applyTo(client));
    client.connect("tcp://127.0.0.1:" + port);
  }

  @AfterEach
  void stop() {
    zeroMq.close();
    server.close();
    rules.close();
    topology.close();
    composer.stop();
    network.close();
  }

  /** Like many clients, it lets the length field overflow. */
  private JsonNode ask(String request) throws IOException {
    byte[] payload = request.getBytes(UTF_8);
    byte[] header =
        ByteBuffer.allocate(20)
            .put((byte) 5)
            .put((byte) 3)
            .putShort((short) payload.length)
            .putInt(11)
            .putInt(12)
            .putLong(13)
            .array();
    client.sendMore("");
    client.send(ByteBuffer.allocate(20 + payload.length).put(header).put(payload).array());
    assertThat(client.recv()).isEmpty();
    byte[] reply = client.recv();
    assertThat(Arrays.copyOfRange(reply, 4, 20)).isEqualTo(Arrays.copyOfRange(header, 4, 20));
    assertThat((int) ByteBuffer.wrap(reply).getChar(2))
        .isEqualTo(Math.min(reply.length - 20, 0xFFFF));
    return json.readTree(reply, 20, reply.length - 20);
  }

  private JsonNode ask(String command, Map<String, String> parameters) throws IOException {
    return ask(json.writeValueAsString(Map.of("command", command, "parameters", parameters)));
  }

  private JsonNode load(String xml) throws IOException {
    return ask("set-configvalue", Map.of("pid", CAOS, "key", KEY, "value", xml));
  }

  private String get(String pid, String key) throws IOException {
    JsonNode reply = ask("get-configvalue", Map.of("pid", pid, "key", key));
    assertThat(reply.path("command").asText()).isEqualTo("get-configvalue-result");
    return reply.at("/parameters/value").asText();
  }

  private static String calling(String module) {
    return """
        <CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
          <Modules><Module id="%1$s" loaderIdentification="app.py"/></Modules>
          <Composition><ModuleCall module="%1$s"/></Composition>
        </CompositionSpecification>"""
        .formatted(module);
  }

  @Test
  void aSpecificationIsLoadedSaysWhatIsMissingAndReadsBack() throws IOException {
    assertThat(get(CAOS, KEY)).isEmpty();
    assertThat(load(calling("Nat")).at("/parameters/state").asText()).isEqualTo("active");

    JsonNode reply = load(calling("Router"));

    assertThat(reply.path("command").asText()).isEqualTo("set-configvalue-result");
    assertThat(reply.at("/parameters/state").asText()).isEqualTo("waiting");
    assertThat(reply.at("/parameters/missing")).hasToString("[\"Router\"]");
    assertThat(get(CAOS, KEY)).isEqualTo(calling("Router"));
    assertThat(get("org.netengine", "cacheLimit")).isEqualTo("100");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ISO-8859-1", "UTF-16", "utf-8"})
  void aStringIsTextWhateverEncodingItDeclares(String encoding) throws IOException {
    JsonNode reply = load("<?xml version='1.0' encoding='" + encoding + "'?>" + calling("Zähler€"));

    assertThat(reply.at("/parameters/missing/0").asText()).isEqualTo("Zähler€");
  }

  @Test
  void aSpecificationLongerThanTheLengthFieldArrivesWholeOrIsRefused() throws IOException {
    String xml = "<!--" + "x".repeat(200_000) + "-->" + calling("Nat");
    load(xml);

    JsonNode reply = load(calling("Router") + " ".repeat(Specification.MAX_BYTES));

    assertThat(reply.at("/parameters/reason").asText()).isEqualTo("invalid-specification");
    assertThat(get(CAOS, KEY)).isEqualTo(xml);
  }

  @ParameterizedTest
  @CsvSource({
    "reboot, a, b, unknown-command, reboot",
    "get-configvalue, org.apache.karaf.shell, sshPort, unknown-pid, org.apache.karaf.shell",
    "set-configvalue, eu.netide.core.caos, other, unknown-key, other",
    "set-configvalue, eu.netide.core.globalfib, topologySpecification, invalid-specification, not <Topology>",
    "set-configvalue, org.netengine, startModules, read-only, read at start",
    "set-configvalue, eu.netide.core.caos, compositionSpecification, invalid-specification, management socket:1:"
  })
  void aWrongRequestGetsAnErrorThatNamesTheCause(
      String command, String pid, String key, String reason, String cause) throws IOException {
    JsonNode reply = ask(command, Map.of("pid", pid, "key", key, "value", "<a/>"));

    assertThat(reply.path("command").asText()).isEqualTo("error-result");
    assertThat(reply.at("/parameters/reason").asText()).isEqualTo(reason);
    assertThat(reply.at("/parameters/origin").asText()).isEqualTo(command);
    assertThat(reply.at("/parameters/message").asText()).contains(cause);
  }

  @Test
  void whatIsNoRequestGetsAnErrorAndThePortServesOn() throws IOException {
    for (String text :
        List.of(
            "",
            "{",
            "[]",
            "[".repeat(50_000),
            "{\"command\":\"ping\"}x",
            "{\"command\":\"get-configvalue\"}")) {
      assertThat(ask(text).at("/parameters/reason").asText()).isEqualTo("malformed-request");
    }
    client.send("short");
    assertThat(client.recv()).isEmpty();
    assertThat(client.recvStr()).contains("too few for a header");
    assertThat(ask("ping", Map.of()).path("command").asText()).isEqualTo("pong");
  }

  @Test
  void withCurveOnlyAManagementKeyIsAnswered() throws IOException {
    KeyFolder keys = new KeyFolder(folder.resolve("keys"));
    keys.create();
    server.close();
    open(new Keyring(keys));

    connect(Optional.of(ClientKey.read(keys.addClient("app", Permit.Role.BACKEND, Set.of("Nat")))));
    await().until(() -> network.incidents().counts().containsKey("wrong_role"));

    connect(Optional.of(ClientKey.read(keys.addClient("tool", Permit.Role.MANAGEMENT, Set.of()))));
    assertThat(ask("ping", Map.of()).path("command").asText()).isEqualTo("pong");
  }

  @Test
  void aTopologyThatIsSetCanBeReadBack() throws IOException {
    String xml = "<Topology><Switches><Switch id='s1' dpid='1'/></Switches></Topology>";
    Map<String, String> parameters =
        Map.of("pid", "eu.netide.core.globalfib", "key", "topologySpecification", "value", xml);

    assertThat(ask("set-configvalue", parameters).at("/parameters/state").asText())
        .isEqualTo("active");
    assertThat(ask("get-configvalue", parameters).at("/parameters/value").asText()).isEqualTo(xml);
  }

  @Test
  void aRuleCanBeAddedListedAndRemoved() throws IOException {
    JsonNode added =
        ask(
            "{'command':'add-rule','parameters':{'name':'web','from':'1/1','to':'2/1','priority':7,'count':true}}"
                .replace('\'', '"'));
    JsonNode listed = ask("list-rules", Map.of()).at("/parameters/rules/0");

    assertThat(listed).isEqualTo(added.get("parameters"));
    assertThat(listed.at("/rule/priority").asText()).isEqualTo("7");
    assertThat(listed.get("state").asText()).isEqualTo("waiting");
    assertThat(
            ask("add-rule", Map.of("name", "x", "from", "1/1", "to", "nobody"))
                .at("/parameters/reason")
                .asText())
        .isEqualTo("invalid-rule");
    assertThat(ask("remove-rule", Map.of("name", "web")).get("command").asText())
        .isEqualTo("remove-rule-result");
    assertThat(ask("remove-rule", Map.of("name", "web")).at("/parameters/reason").asText())
        .isEqualTo("unknown-rule");
  }
}
