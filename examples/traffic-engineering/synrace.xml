<?xml version="1.0" encoding="UTF-8"?>
<!-- Each TCP connection that the firewall allows takes the path with the shortest queues. -->
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="Firewall" loaderIdentification="builtin:firewall firewall.rules" proactive="true"/>
    <Module id="SynRace" loaderIdentification="builtin:synrace race=tcp"/>
  </Modules>
  <Composition>
    <ModuleCall module="Firewall"/>
    <ModuleCall module="SynRace"/>
  </Composition>
</CompositionSpecification>
