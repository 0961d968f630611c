package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.invoker.external.ExternalKind;
import io.servicewrapper.internal.invoker.grpc.GrpcKind;
import io.servicewrapper.internal.invoker.sql.SqlKind;
import io.servicewrapper.internal.invoker.websocket.WebSocketKind;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;

/** Wires the external kinds with a protocol of their own. A service with no external operation loads none of them. */
@Configuration(proxyBeanMethods = false)
class ProtocolsConfiguration {

    @Bean
    @Lazy
    @ConditionalOnClass(name = {"io.grpc.reflection.v1.ServerReflectionRequest", "com.google.protobuf.util.JsonFormat"})
    ExternalKind wrapperGrpcKind(ConfigDirectory folder, WrapperProperties properties) {
        return new GrpcKind(folder, properties.limits().toLimits());
    }

    @Bean
    @Lazy
    ExternalKind wrapperSqlKind(WrapperProperties properties, ListableBeanFactory beans) {
        return new SqlKind(properties.datasources(), beans, properties.limits().toLimits());
    }

    @Bean
    @Lazy
    ExternalKind wrapperWebSocketKind() {
        return new WebSocketKind();
    }
}
