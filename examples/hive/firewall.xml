<?xml version="1.0" encoding="UTF-8"?>
<!-- A learning switch that a cluster distributes, beside the os-ken firewall of examples/ryu. -->
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="Firewall"/>
    <Module id="Switch" loaderIdentification="hive:learning-switch"/>
  </Modules>
  <Composition>
    <ParallelCall resolutionPolicy="priority">
      <ModuleCall module="Firewall" priority="2"/>
      <ModuleCall module="Switch" priority="1"/>
    </ParallelCall>
  </Composition>
</CompositionSpecification>
