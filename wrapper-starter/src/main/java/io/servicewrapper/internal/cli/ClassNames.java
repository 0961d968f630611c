package io.servicewrapper.internal.cli;

import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Recognises the classes of libraries that may not be there. */
final class ClassNames {

    private ClassNames() {}

    /** Whether the type or one of its superclasses has one of the names. */
    static boolean extendsAny(Class<?> type, Set<String> names) {
        return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .anyMatch(each -> names.contains(each.getName()));
    }
}
