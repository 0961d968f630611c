package io.servicewrapper.internal.invoker.grpc;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.TypeRegistry;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Links the files of a descriptor set, in whatever order they come, and finds a method in them. */
final class ProtoDescriptorSet {
    private final Map<String, FileDescriptorProto> unlinked = new HashMap<>();
    private final Map<String, FileDescriptor> linked = new TreeMap<>();

    /** The files do not describe a method that can be called. The message says why, and what to do. */
    static final class Unusable extends Exception {
        private static final long serialVersionUID = 1L;

        Unusable(String message) {
            super(message);
        }
    }

    private ProtoDescriptorSet() {}

    /** @param name {@code package.Service/Method} */
    static ProtoMethod method(String name, Collection<FileDescriptorProto> files) throws Unusable {
        ProtoDescriptorSet all = new ProtoDescriptorSet();
        files.forEach(file -> all.unlinked.put(file.getName(), file));
        TypeRegistry.Builder types = TypeRegistry.newBuilder();
        for (FileDescriptorProto file : files) {
            types.add(all.link(file.getName()).getMessageTypes());
        }
        Map<String, MethodDescriptor> methods = new TreeMap<>();
        all.linked.values().stream()
                .flatMap(file -> file.getServices().stream())
                .flatMap(service -> service.getMethods().stream())
                .forEach(each -> methods.put(each.getService().getFullName() + "/" + each.getName(), each));
        MethodDescriptor method = methods.get(name);
        if (method == null) {
            throw new Unusable("there is no method " + name + ". "
                    + (methods.isEmpty()
                            ? "Check the names of the package and the service."
                            : "Use one of " + String.join(", ", methods.keySet()) + "."));
        }
        if (method.isClientStreaming()) {
            throw new Unusable(name + " takes a stream. Use a unary or a server-streaming method.");
        }
        return new ProtoMethod(method, types.build());
    }

    private FileDescriptor link(String name) throws Unusable {
        FileDescriptor done = linked.get(name);
        if (done != null) {
            return done;
        }
        // Removing the file here also stops a cycle of imports from recursing for ever.
        FileDescriptorProto file = unlinked.remove(name);
        if (file == null) {
            throw new Unusable("the import " + name + " is missing. Make the descriptor set with"
                    + " protoc --include_imports --descriptor_set_out.");
        }
        List<FileDescriptor> imports = new ArrayList<>();
        for (String each : file.getDependencyList()) {
            imports.add(link(each));
        }
        try {
            done = FileDescriptor.buildFrom(file, imports.toArray(FileDescriptor[]::new));
        } catch (DescriptorValidationException e) {
            throw new Unusable(name + " is not valid: " + e.getMessage());
        }
        linked.put(name, done);
        return done;
    }
}
