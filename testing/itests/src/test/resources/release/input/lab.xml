<?xml version="1.0" encoding="UTF-8"?>
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="Firewall" loaderIdentification="builtin:firewall firewall.rules" proactive="true"/>
    <Module id="EndToEnd" loaderIdentification="globalfib:end-to-end" proactive="true"/>
    <Module id="Modern"/>
    <Module id="Légacy"/>
    <Module id="Switch" loaderIdentification="hive:learning-switch"/>
  </Modules>
  <Composition>
    <ModuleCall module="Firewall"/>
    <ParallelCall resolutionPolicy="priority">
      <ModuleCall module="EndToEnd" priority="4"/>
      <ModuleCall module="Modern" priority="3"/>
      <ModuleCall module="Légacy" priority="2"/>
      <ModuleCall module="Switch" priority="1"><CallCondition ipProto="tcp"/></ModuleCall>
    </ParallelCall>
  </Composition>
</CompositionSpecification>
