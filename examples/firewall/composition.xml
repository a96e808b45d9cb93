<?xml version="1.0" encoding="UTF-8"?>
<!-- What the firewall drops goes no further. The learning switch forwards the rest. -->
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="Firewall" loaderIdentification="builtin:firewall firewall.rules" proactive="true"/>
    <Module id="LearningSwitch" loaderIdentification="builtin:learning-switch"/>
  </Modules>
  <Composition>
    <ModuleCall module="Firewall"/>
    <ModuleCall module="LearningSwitch"/>
  </Composition>
</CompositionSpecification>
