package org.netengine.shim.onos;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.Hashtable;
import java.util.List;
import java.util.Map;
import org.netengine.netip.CoreAddress;
import org.netengine.testing.Tunnel;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.net.driver.DefaultDriver;
import org.onosproject.net.driver.Driver;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowController;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.OpenFlowSwitchListener;
import org.onosproject.openflow.controller.RoleState;
import org.onosproject.openflow.controller.driver.OpenFlowSwitchDriver;
import org.osgi.service.component.ComponentContext;

/**
 * ONOS's real OpenFlow controller and default driver with the shim, and stand-ins for the rest of
 * ONOS. The system tests run it in a network namespace, since it listens on every interface.
 *
 * <p>Its arguments are the Unix sockets of the tunnels from the switches and to the engine. Each
 * line of input is a command, and it ends with its input.
 */
public final class SmallOnos {
  private static final int SWITCH_PORT = 6653;
  private static final int PORT_OFFSET = 7;

  private final OpenFlowController controller = startController();
  private final OnosShim shim = new OnosShim();

  private SmallOnos() throws ReflectiveOperationException {
    // In a whole ONOS, the device provider and the mastership service do this.
    controller.addListener(
        standIn(
            OpenFlowSwitchListener.class,
            (self, method, arguments) -> {
              if (method.getName().equals("switchAdded")) {
                controller.setRole((Dpid) arguments[0], RoleState.MASTER);
              }
              return null;
            }));
    shim.controller = controller;
    shim.configuration =
        standIn(
            ComponentConfigService.class,
            (self, method, arguments) -> {
              System.out.println(method.getName() + List.of(arguments));
              return null;
            });
  }

  public static void main(String[] args) throws Exception {
    SmallOnos onos = new SmallOnos();
    Tunnel.exit(Path.of(args[0]), SWITCH_PORT);
    Tunnel.entrance(CoreAddress.DEFAULT_PORT + PORT_OFFSET, Path.of(args[1]));
    onos.shim.activate(Map.of());
    onos.shim.configure(Map.of("portOffset", PORT_OFFSET));
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      onos.obey(line.split(" "));
    }
    System.exit(0);
  }

  private void obey(String[] words) throws Exception {
    OpenFlowSwitch device = controller.getSwitch(new Dpid(Long.parseLong(words[1])));
    switch (words[0]) {
      case "role" -> device.setRole(RoleState.valueOf(words[2]));
      case "barrier" ->
          device.sendMsg(
              device.factory().buildBarrierRequest().setXid(Long.decode(words[2])).build());
      default -> throw new IllegalArgumentException(words[0]);
    }
    System.out.println("did " + String.join(" ", words));
  }

  private static OpenFlowController startController() throws ReflectiveOperationException {
    Class<?> type =
        Class.forName("org.onosproject.openflow.controller.impl.OpenFlowControllerImpl");
    Object controller = type.getConstructor().newInstance();
    Driver driver = defaultDriver();
    for (Field field : type.getDeclaredFields()) {
      field.setAccessible(true);
      if (field.getType().isInterface() && field.get(controller) == null) {
        field.set(
            controller,
            standIn(
                field.getType(),
                (self, method, arguments) -> method.getName().equals("getDriver") ? driver : null));
      }
    }
    Map<String, String> settings = Map.of("openflowPorts", "" + SWITCH_PORT, "workerThreads", "2");
    type.getMethod("activate", ComponentContext.class)
        .invoke(
            controller,
            standIn(
                ComponentContext.class, (self, method, arguments) -> new Hashtable<>(settings)));
    return (OpenFlowController) controller;
  }

  private static Driver defaultDriver() throws ClassNotFoundException {
    Class<? extends OpenFlowSwitchDriver> handshaker =
        Class.forName("org.onosproject.driver.handshaker.DefaultSwitchHandshaker")
            .asSubclass(OpenFlowSwitchDriver.class);
    return new DefaultDriver(
        "default", List.of(), "", "", "", Map.of(OpenFlowSwitchDriver.class, handshaker), Map.of());
  }

  private static <T> T standIn(Class<T> type, InvocationHandler behaviour) {
    return type.cast(
        Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, behaviour));
  }
}
