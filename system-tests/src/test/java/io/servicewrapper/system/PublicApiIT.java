package io.servicewrapper.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ModifiersTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;

/** A public type outside {@code internal} is a promise to all later releases. */
class PublicApiIT {

    private static final List<JavaClass> API = ArchitectureIT.PRODUCT.stream()
            .filter(type -> !isInternal(type) && isVisible(type))
            .toList();

    @Test
    void thePublicTypesAreExactlyThese() {
        assertThat(API)
                .map(type -> type.getName().substring("io.servicewrapper.".length()))
                .containsExactlyInAnyOrder(
                        "Content",
                        "Content$Source",
                        "ContentDescriptor",
                        "ContentResolver",
                        "ContentResolver$Builder",
                        "ContentResolver$Location",
                        "CookbookBuilder",
                        "OperationException",
                        "OperationHandler",
                        "OperationInterceptor",
                        "OperationInterceptor$Next",
                        "RunFailedException",
                        "RunFailedException$Compensation",
                        "StepBuilder",
                        "StepContext",
                        "Workflows",
                        "spi.DirectoryStore",
                        "spi.ObjectStore",
                        "spi.StorageException",
                        "spi.StoredObject",
                        "test.OperationCall",
                        "test.Scenario",
                        "test.ScenarioRun",
                        "test.WorkflowTest");
    }

    @Test
    void noPublicSignatureNamesAnInternalType() {
        for (JavaClass type : API) {
            assertThat(type.getAllClassesSelfIsAssignableTo()).noneMatch(PublicApiIT::isInternal);
            assertThat(type.getMembers())
                    .filteredOn(PublicApiIT::isVisible)
                    .noneMatch(
                            member -> member.getAllInvolvedRawTypes().stream().anyMatch(PublicApiIT::isInternal));
        }
    }

    @Test
    void everyPublicTypeAndMemberHasAJavadoc() throws IOException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        List<String> bare = new ArrayList<>();
        try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, UTF_8)) {
            List<Path> sources = API.stream()
                    .filter(JavaClass::isTopLevelClass)
                    .map(PublicApiIT::source)
                    .toList();
            JavacTask task = (JavacTask)
                    compiler.getTask(null, files, null, null, null, files.getJavaFileObjectsFromPaths(sources));
            for (CompilationUnitTree unit : task.parse()) {
                for (Tree type : unit.getTypeDecls()) {
                    collectBare(Trees.instance(task), new TreePath(new TreePath(unit), type), false, bare);
                }
            }
        }
        assertThat(bare).isEmpty();
    }

    private static void collectBare(Trees trees, TreePath path, boolean inInterface, List<String> bare) {
        Tree tree = path.getLeaf();
        if (!isPromised(tree, inInterface)) {
            return;
        }
        if (trees.getDocComment(path) == null) {
            long start = trees.getSourcePositions().getStartPosition(path.getCompilationUnit(), tree);
            bare.add(path.getCompilationUnit().getSourceFile().getName() + ":"
                    + path.getCompilationUnit().getLineMap().getLineNumber(start));
        }
        if (tree instanceof ClassTree type) {
            boolean isInterface = type.getKind() == Tree.Kind.INTERFACE || type.getKind() == Tree.Kind.ANNOTATION_TYPE;
            type.getMembers().forEach(member -> collectBare(trees, new TreePath(path, member), isInterface, bare));
        }
    }

    private static boolean isPromised(Tree tree, boolean inInterface) {
        ModifiersTree modifiers;
        if (tree instanceof ClassTree type) {
            modifiers = type.getModifiers();
        } else if (tree instanceof MethodTree method) {
            modifiers = method.getModifiers();
        } else if (tree instanceof VariableTree field) {
            modifiers = field.getModifiers();
        } else {
            return false;
        }
        boolean inheritsItsComment = modifiers.getAnnotations().stream()
                .anyMatch(each -> each.getAnnotationType().toString().equals("Override"));
        boolean visible = modifiers.getFlags().contains(Modifier.PUBLIC)
                || modifiers.getFlags().contains(Modifier.PROTECTED)
                || (inInterface && !modifiers.getFlags().contains(Modifier.PRIVATE));
        return visible && !inheritsItsComment;
    }

    private static Path source(JavaClass type) {
        return Stream.of("wrapper-core", "wrapper-dev")
                .map(module -> Jars.ROOT.resolve(
                        module + "/src/main/java/" + type.getName().replace('.', '/') + ".java"))
                .filter(Files::exists)
                .findFirst()
                .orElseThrow();
    }

    private static boolean isInternal(JavaClass type) {
        return type.getPackageName().startsWith("io.servicewrapper.internal");
    }

    private static boolean isVisible(HasModifiers element) {
        return element.getModifiers().contains(JavaModifier.PUBLIC)
                || element.getModifiers().contains(JavaModifier.PROTECTED);
    }
}
