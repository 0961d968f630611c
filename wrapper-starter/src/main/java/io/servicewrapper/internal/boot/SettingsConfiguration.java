package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.failure.RunLimits;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.io.ResourceLoader;

/** Wires the settings. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(WrapperProperties.class)
class SettingsConfiguration {

    @Bean
    ConfigDirectory wrapperConfigDir(WrapperProperties properties, ResourceLoader resources) {
        return ConfigDirectory.find(properties.configDir(), resources.getClassLoader());
    }

    @Bean
    RunLimits wrapperLimits(WrapperProperties properties) {
        return properties.limits().toLimits();
    }
}
