package org.netengine.api.flows;

import java.util.List;
import java.util.Optional;
import org.netengine.api.topology.SwitchPort;

/**
 * One switch on a flow's path.
 *
 * @param out empty where the flow ends within the switch
 * @param modules those whose rules decide the flow here
 * @param awaited those that have yet to be asked here. The flow is as it will be if they abstain
 */
public record Hop(
    SwitchPort in, Optional<SwitchPort> out, List<String> modules, List<String> awaited) {}
