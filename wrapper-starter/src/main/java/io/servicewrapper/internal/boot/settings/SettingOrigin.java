package io.servicewrapper.internal.boot.settings;

import org.springframework.boot.origin.Origin;

/** Where a value was set, in words for a person. */
public record SettingOrigin(String words) implements Origin {

    @Override
    public String toString() {
        return words;
    }
}
