<?xml version="1.0" encoding="UTF-8"?>
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="guard" loaderIdentification="guard.py" proactive="true" emptyResultAction="drop">
      <CallCondition events="packetIn flowMod" datapaths="1 0x2a 00:00:00:00:00:00:01:00"/>
      <liveliness type="ofPing"/>
      <liveliness type="timeout">250</liveliness>
      <liveliness type="plugin">
        arp-probe
      </liveliness>
      <recovery type="replace">réserve</recovery>
      <state>keepUntilRecover</state>
    </Module>
    <Module id="réserve">
      <recovery type="restart"/>
      <state type="remove"/>
    </Module>
    <Module id="router" noFenceSupport="true" deadTimeOut="7"/>
  </Modules>
  <Composition>
    <ModuleCall id="guard" allowVetoResult="true" emptyResultAction="ignore" dpid="1 2">
      <CallCondition datapaths="2 3"/>
    </ModuleCall>
    <ParallelCall resolutionPolicy="auto" resolver="shortest">
      <Sequence priority="2">
        <ModuleCall module="router"/>
      </Sequence>
      <Branch priority="-1">
        <BranchCondition ethType="arp" ethSrc="02:00:00:00:00:ab"/>
        <If>
          <ModuleCall module="guard"/>
        </If>
      </Branch>
    </ParallelCall>
  </Composition>
</CompositionSpecification>
