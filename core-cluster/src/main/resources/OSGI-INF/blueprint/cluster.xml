<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0">

  <cm:property-placeholder persistent-id="org.netengine">
    <cm:default-properties>
      <cm:property name="cluster" value=""/>
      <cm:property name="engineName" value=""/>
      <cm:property name="clusterHost" value="127.0.0.1"/>
      <cm:property name="portOffset" value="0"/>
      <cm:property name="sessionTimeout" value="4000"/>
      <cm:property name="balance" value="false"/>
      <cm:property name="clusterKey" value=""/>
      <cm:property name="clusterAuthority" value=""/>
      <cm:property name="zooKeeperTls" value="false"/>
      <cm:property name="zooKeeperPasswordFile" value=""/>
      <cm:property name="privateClusterNetwork" value="false"/>
    </cm:default-properties>
  </cm:property-placeholder>

  <bean id="member" class="org.netengine.cluster.ClusterMember" destroy-method="close">
    <argument>
      <bean class="org.netengine.cluster.membership.ClusterSettings">
        <argument value="${cluster}"/>
        <argument value="${engineName}"/>
        <argument value="${clusterHost}"/>
        <argument value="${portOffset}"/>
        <argument value="${sessionTimeout}"/>
        <argument value="${balance}"/>
        <argument>
          <bean class="org.netengine.cluster.membership.ClusterSecrets">
            <argument value="${clusterKey}"/>
            <argument value="${clusterAuthority}"/>
            <argument value="${zooKeeperTls}"/>
            <argument value="${zooKeeperPasswordFile}"/>
            <argument value="${privateClusterNetwork}"/>
          </bean>
        </argument>
      </bean>
    </argument>
  </bean>

  <service ref="member" interface="org.netengine.api.cluster.Clustering"/>

  <reference id="dialer" interface="org.netengine.api.network.SwitchDialer" availability="optional">
    <reference-listener ref="member" bind-method="dialWith"/>
  </reference>
</blueprint>
