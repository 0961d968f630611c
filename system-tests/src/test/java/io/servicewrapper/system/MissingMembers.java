package io.servicewrapper.system;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.FieldVisitor;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.SpringAsmInfo;

/** Finds the methods and fields that our modules use, and that the libraries in an application's jar lack. */
final class MissingMembers {

    private static final int FIELD_REFERENCE = 9;
    private static final int INTERFACE_METHOD_REFERENCE = 11;

    private final Map<String, byte[]> classes = new HashMap<>();
    private final Map<String, Set<String>> members = new HashMap<>();

    private MissingMembers() {}

    /** Each is named as {@code owner.name descriptor}. Those of optional libraries that are absent are among them. */
    static Set<String> in(Path application) throws IOException {
        MissingMembers search = new MissingMembers();
        search.readLibraries(application);
        Set<String> missing = new TreeSet<>();
        for (var each : search.classes.entrySet()) {
            if (each.getKey().startsWith("io/servicewrapper/")) {
                search.collect(new ClassReader(each.getValue()), missing);
            }
        }
        return missing;
    }

    private void readLibraries(Path application) throws IOException {
        try (JarFile jar = new JarFile(application.toFile())) {
            for (JarEntry library : Collections.list(jar.entries())) {
                if (library.getName().endsWith(".jar")) {
                    try (var zip = new ZipInputStream(jar.getInputStream(library))) {
                        for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                            String name = entry.getName();
                            if (name.endsWith(".class")) {
                                classes.put(name.substring(0, name.lastIndexOf('.')), zip.readAllBytes());
                            }
                        }
                    }
                }
            }
        }
    }

    /** Walks the constant pool, which has every reference of the class's code. */
    private void collect(ClassReader type, Set<String> missing) throws IOException {
        char[] buffer = new char[type.getMaxStringLength()];
        for (int item = 1; item < type.getItemCount(); item++) {
            int at = type.getItem(item);
            int tag = at == 0 ? 0 : type.readByte(at - 1);
            if (tag >= FIELD_REFERENCE && tag <= INTERFACE_METHOD_REFERENCE) {
                String owner = type.readClass(at, buffer);
                int nameAndType = type.getItem(type.readUnsignedShort(at + 2));
                String member = type.readUTF8(nameAndType, buffer) + " " + type.readUTF8(nameAndType + 2, buffer);
                if (!owner.startsWith("java/")
                        && !owner.startsWith("[")
                        && !membersOf(owner).contains(member)) {
                    missing.add(owner + "." + member);
                }
            }
        }
    }

    /** Its own and the inherited ones. */
    private Set<String> membersOf(String name) throws IOException {
        Set<String> found = members.get(name);
        if (found != null) {
            return found;
        }
        Set<String> all = new HashSet<>();
        members.put(name, all);
        byte[] bytes = classes.get(name);
        if (bytes == null) {
            try (InputStream jdk = ClassLoader.getPlatformClassLoader().getResourceAsStream(name + ".class")) {
                if (jdk == null) {
                    return all;
                }
                bytes = jdk.readAllBytes();
            }
        }
        ClassReader type = new ClassReader(bytes);
        type.accept(new MemberLister(all), ClassReader.SKIP_CODE);
        List<String> parents = new ArrayList<>(List.of(type.getInterfaces()));
        if (type.getSuperName() != null) {
            parents.add(type.getSuperName());
        }
        for (String parent : parents) {
            all.addAll(membersOf(parent));
        }
        return all;
    }

    private static final class MemberLister extends ClassVisitor {
        private final Set<String> members;

        MemberLister(Set<String> members) {
            super(SpringAsmInfo.ASM_VERSION);
            this.members = members;
        }

        @Override
        public FieldVisitor visitField(int access, String name, String descriptor, String signature, Object value) {
            members.add(name + " " + descriptor);
            return null;
        }

        @Override
        public MethodVisitor visitMethod(
                int access, String name, String descriptor, String signature, String[] thrown) {
            members.add(name + " " + descriptor);
            return null;
        }
    }
}
