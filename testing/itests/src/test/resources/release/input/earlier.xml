<?xml version="1.0" encoding="UTF-8"?>
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="Firewall" loaderIdentification="builtin:firewall firewall.rules" proactive="true"/>
  </Modules>
</CompositionSpecification>
