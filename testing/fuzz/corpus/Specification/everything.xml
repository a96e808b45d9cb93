<CompositionSpecification><Modules>
<Module id="a" proactive="true" emptyResultAction="drop"><CallCondition datapaths="1 0x2" ipv6Src="::1/64" tcpDst="80" vlanId="5"/>
<liveliness type="timeout">50</liveliness><liveliness type="ofPing"/><recovery type="replace">b</recovery><state type="keep"/></Module>
<Module id="b" deadTimeOut="1" noFenceSupport="true"/></Modules>
<ExecutionPolicy><ParallelCall resolutionPolicy="auto" resolver="first"><Sequence priority="2"><ModuleCall id="a" dpid="1" allowVetoResult="true"/></Sequence>
<Branch><BranchCondition events="flowMod" ethDst="02:00:00:00:00:01" ipProto="udp"/><If><ModuleCall module="b"/></If><Else><ModuleCall module="a"/></Else></Branch>
</ParallelCall></ExecutionPolicy></CompositionSpecification>
