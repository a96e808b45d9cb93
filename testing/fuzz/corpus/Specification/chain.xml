<?xml version="1.0" encoding="UTF-8"?>
<!-- Switch 1 is the gateway between 10.0.0.0/24 and 198.51.100.0/24. Each step sees the packet as rewritten so far. -->
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="Nat" loaderIdentification="nat.py">
      <CallCondition datapaths="1" ethType="ipv4"/>
    </Module>
    <Module id="Router" loaderIdentification="router.py">
      <CallCondition datapaths="1"/>
    </Module>
    <Module id="Switch" loaderIdentification="switch.py"/>
    <Module id="Monitor" loaderIdentification="monitor.py"/>
  </Modules>
  <Composition>
    <ModuleCall module="Nat"/>
    <ModuleCall module="Router"/>
    <ParallelCall>
      <ModuleCall module="Switch"/>
      <ModuleCall module="Monitor"/>
    </ParallelCall>
  </Composition>
</CompositionSpecification>
