package io.servicewrapper.system;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import org.assertj.core.api.SoftAssertions;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureIT {

    private static final String INTERNAL = "io.servicewrapper.internal.";
    private static final List<String> MODULES =
            List.of("wrapper-core", "wrapper-starter", "wrapper-dev", "wrapper-gateway", "wrapper-sidecar");

    static final JavaClasses PRODUCT = new ClassFileImporter()
            .importPaths(MODULES.stream()
                    .map(module -> Jars.ROOT.resolve(module + "/target/classes"))
                    .toList());

    @Test
    void packagesHaveNoCycles() {
        slices().matching("io.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    /** {@code support} and {@code failure} are common to all, and the rule against cycles keeps them in their place. */
    @Test
    void eachPackageUsesOnlyWhatItsPackageInfoAllows() throws IOException {
        Map<String, Set<String>> used = new TreeMap<>();
        for (JavaClass type : PRODUCT) {
            if (type.getPackageName().startsWith(INTERNAL)) {
                Set<String> others = used.computeIfAbsent(type.getPackageName(), name -> new TreeSet<>());
                type.getDirectDependenciesFromSelf().stream()
                        .map(dependency -> dependency
                                .getTargetClass()
                                .getBaseComponentType()
                                .getPackageName())
                        .filter(name -> name.startsWith(INTERNAL) && !name.equals(type.getPackageName()))
                        .map(name -> name.substring(INTERNAL.length()))
                        .filter(name -> !Set.of("support", "failure").contains(name))
                        .forEach(others::add);
            }
        }
        SoftAssertions softly = new SoftAssertions();
        for (var each : used.entrySet()) {
            softly.assertThat(each.getValue())
                    .as("What %s uses, against \"It may use\" in its package-info.java", each.getKey())
                    .isSubsetOf(allowedIn(each.getKey()));
        }
        softly.assertAll();
    }

    private static List<String> allowedIn(String name) throws IOException {
        Path file = MODULES.stream()
                .map(module ->
                        Jars.ROOT.resolve(module + "/src/main/java/" + name.replace('.', '/') + "/package-info.java"))
                .filter(Files::exists)
                .findFirst()
                .orElseThrow();
        String text = Files.readString(file);
        assertThat(text).contains("It may use");
        return Pattern.compile("\\{@code ([a-z.]+)}")
                .matcher(text.substring(text.indexOf("It may use")))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    @Test
    void noTwoTypesShareAName() {
        assertThat(PRODUCT.stream()
                        .filter(JavaClass::isTopLevelClass)
                        .map(JavaClass::getSimpleName)
                        .filter(name -> !name.equals("package-info")))
                .doesNotHaveDuplicates();
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(PRODUCT).isNotEmpty().allMatch(type -> type.getPackage().isAnnotatedWith(NullMarked.class));
    }

    @Test
    void allButTheApiIsInternal() {
        classes()
                .should()
                .resideInAnyPackage(
                        "io.servicewrapper",
                        "io.servicewrapper.spi",
                        "io.servicewrapper.test",
                        "io.servicewrapper.internal..")
                .check(PRODUCT);
    }

    @Test
    void theTestKitBringsNoTestLibraryIntoAServicesJar() throws IOException {
        try (JarFile jar = new JarFile(Jars.HELLO.toFile())) {
            assertThat(jar.stream().map(JarEntry::getName).filter(name -> name.startsWith("BOOT-INF/lib/")))
                    .anyMatch(name -> name.contains("wrapper-dev"))
                    .noneMatch(name -> name.matches(".*(junit|opentest4j|assertj|spring-test|spring-boot-test).*"));
        }
    }
}
