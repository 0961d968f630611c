package io.servicewrapper.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.system.Jars;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiClassType;
import japicmp.model.JApiCompatibilityChange;
import japicmp.model.JApiField;
import japicmp.model.JApiMethod;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Code that was written or compiled against a release's public types must go on working. */
class PublicTypesIT {

    @ParameterizedTest
    @ValueSource(strings = {"wrapper-core", "wrapper-dev"})
    void theyStayBinaryAndSourceCompatible(String module, @TempDir Path folder) throws IOException {
        String name = module + "-api.jar";
        Path today = packAllButInternal(Jars.ROOT.resolve(module + "/target/classes"), folder.resolve(name));
        ReleaseFiles.recordIfAsked(name, Files.readAllBytes(today));

        for (Path released : ReleaseFiles.named(name)) {
            var before = new JApiCmpArchive(released.toFile(), ReleaseFiles.versionOf(released));
            var after = new JApiCmpArchive(today.toFile(), "today");
            List<JApiClass> types = comparator(released, today).compare(before, after);
            List<JApiClass> broken = types.stream()
                    .filter(type -> !type.isBinaryCompatible() || !isSourceCompatible(type))
                    .toList();

            assertThat(types).isNotEmpty();
            assertThat(broken)
                    .withFailMessage(() -> "This breaks users of " + ReleaseFiles.versionOf(released)
                            + ". \"!\" marks a binary break, and \"*\" a source break.\n"
                            + report(before, after, broken))
                    .isEmpty();
        }
    }

    /** japicmp takes an annotation's new attribute for an abstract method, though one with a default breaks no use. */
    private static boolean isSourceCompatible(JApiClass type) {
        return type.isSourceCompatible()
                || (type.getClassType().getNewTypeOptional().orElse(null) == JApiClassType.ClassType.ANNOTATION
                        && type.getCompatibilityChanges().stream().allMatch(JApiCompatibilityChange::isSourceCompatible)
                        && type.getFields().stream().allMatch(JApiField::isSourceCompatible)
                        && type.getMethods().stream()
                                .allMatch(method -> method.isSourceCompatible() || isNewWithDefault(method)));
    }

    private static boolean isNewWithDefault(JApiMethod attribute) {
        return attribute.getOldMethod().isEmpty()
                && attribute.getNewMethod().orElseThrow().getMethodInfo().getAttribute("AnnotationDefault") != null;
    }

    private static JarArchiveComparator comparator(Path released, Path today) {
        var options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);
        options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
        options.setOldClassPath(beforeOurClassPath(released));
        options.setNewClassPath(beforeOurClassPath(today));
        return new JarArchiveComparator(options);
    }

    private static List<String> beforeOurClassPath(Path jar) {
        return Stream.concat(
                        Stream.of(jar.toString()),
                        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator)))
                .toList();
    }

    private static String report(JApiCmpArchive before, JApiCmpArchive after, List<JApiClass> types) {
        Options options = Options.newDefault();
        options.setOldArchives(List.of(before));
        options.setNewArchives(List.of(after));
        options.setOutputOnlyModifications(true);
        options.setReportOnlyFilename(true);
        return new StdoutOutputGenerator(options, new ArrayList<>(types)).generate();
    }

    private static Path packAllButInternal(Path classes, Path jar) throws IOException {
        try (Stream<Path> files = Files.walk(classes);
                var out = new JarOutputStream(Files.newOutputStream(jar))) {
            for (Path file : files.sorted().toList()) {
                String entry = classes.relativize(file).toString().replace(File.separatorChar, '/');
                if (entry.endsWith(".class") && !entry.startsWith("io/servicewrapper/internal/")) {
                    out.putNextEntry(new JarEntry(entry));
                    Files.copy(file, out);
                }
            }
        }
        return jar;
    }
}
