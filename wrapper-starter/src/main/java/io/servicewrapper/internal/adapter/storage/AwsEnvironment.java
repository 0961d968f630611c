package io.servicewrapper.internal.adapter.storage;

import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * All that the search for AWS's credentials takes from outside: variables, the home folder and AWS's fixed addresses.
 *
 * @param stsUrl gives the address of STS in a region, or the global one for an empty region
 */
record AwsEnvironment(
        Map<String, String> variables,
        String home,
        UnaryOperator<String> stsUrl,
        String containerUrl,
        String metadataUrl) {

    static AwsEnvironment ofProcess() {
        return new AwsEnvironment(
                System.getenv(),
                System.getenv().getOrDefault("HOME", System.getProperty("user.home", "")),
                region -> "https://sts." + (region.isEmpty() ? "" : region + ".") + "amazonaws.com"
                        + (region.startsWith("cn-") ? ".cn" : ""),
                "http://169.254.170.2",
                "http://169.254.169.254");
    }

    /** A blank variable counts as unset. */
    Optional<String> variable(String name) {
        return Optional.ofNullable(variables.get(name)).map(String::strip).filter(value -> !value.isEmpty());
    }

    @Override
    public String toString() {
        return "AwsEnvironment[variables hidden]";
    }
}
