<?xml version="1.0" encoding="UTF-8"?>
<!-- Hosts send to labels in place of MAC addresses. The firewall decides first. -->
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="Firewall" loaderIdentification="builtin:firewall firewall.rules" proactive="true"/>
    <Module id="MacLabels" loaderIdentification="builtin:mac-labels"/>
  </Modules>
  <Composition>
    <ModuleCall module="Firewall"/>
    <ModuleCall module="MacLabels"/>
  </Composition>
</CompositionSpecification>
