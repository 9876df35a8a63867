using System.Collections.Immutable;
using System.Reflection.Metadata;
using System.Text.RegularExpressions;

/// <summary>Spells types and members by name, since their tokens differ in every build.</summary>
sealed class Names(MetadataReader reader) : ISignatureTypeProvider<string, object>
{
    /// <summary>
    /// A name without the numbers that the compiler gives to lambdas, local functions and state machines.
    /// </summary>
    public static string Unnumbered(string name) =>
        name.Contains('<')
            ? Regex.Replace(name, @"(?<=[bd]__|DisplayClass|\||>9__|>[5us7]__|>7__wrap)\d+(_\d+)?", "")
            : name;

    public string OfType(EntityHandle handle)
    {
        if (handle.Kind == HandleKind.TypeSpecification)
            return reader.GetTypeSpecification((TypeSpecificationHandle)handle).DecodeSignature(this, null);
        if (handle.Kind == HandleKind.TypeReference)
        {
            var reference = reader.GetTypeReference((TypeReferenceHandle)handle);
            return Join(
                reference.ResolutionScope.Kind == HandleKind.TypeReference ? reference.ResolutionScope : default,
                reference.Namespace,
                reference.Name
            );
        }
        if (handle.Kind != HandleKind.TypeDefinition)
            return "";
        var type = reader.GetTypeDefinition((TypeDefinitionHandle)handle);
        return Join(type.GetDeclaringType(), type.Namespace, type.Name);
    }

    string Join(EntityHandle outer, StringHandle space, StringHandle name) =>
        (
            !outer.IsNil ? OfType(outer) + "+"
            : space.IsNil ? ""
            : reader.GetString(space) + "."
        ) + reader.GetString(name);

    /// <summary>As `Type::Name(parameters)` for a method, and without parameters for a field.</summary>
    public string OfMember(EntityHandle handle)
    {
        switch (handle.Kind)
        {
            case HandleKind.MethodSpecification:
                return OfMember(reader.GetMethodSpecification((MethodSpecificationHandle)handle).Method);
            case HandleKind.MethodDefinition:
                var method = reader.GetMethodDefinition((MethodDefinitionHandle)handle);
                return Spell(method.GetDeclaringType(), method.Name, method.DecodeSignature(this, null));
            case HandleKind.MemberReference:
                var member = reader.GetMemberReference((MemberReferenceHandle)handle);
                return Spell(
                    member.Parent,
                    member.Name,
                    member.GetKind() == MemberReferenceKind.Method ? member.DecodeMethodSignature(this, null) : null
                );
            case HandleKind.FieldDefinition:
                var field = reader.GetFieldDefinition((FieldDefinitionHandle)handle);
                return Spell(field.GetDeclaringType(), field.Name, null);
            default:
                return Unnumbered(OfType(handle));
        }
    }

    string Spell(EntityHandle type, StringHandle name, MethodSignature<string>? signature) =>
        Unnumbered(
            $"{OfType(type).Split('[')[0]}::{reader.GetString(name)}{(signature is { } given ? $"({string.Join(',', given.ParameterTypes)})" : "")}"
        );

    public string GetPrimitiveType(PrimitiveTypeCode code) => code.ToString();

    public string GetTypeFromDefinition(MetadataReader _, TypeDefinitionHandle handle, byte kind) => OfType(handle);

    public string GetTypeFromReference(MetadataReader _, TypeReferenceHandle handle, byte kind) => OfType(handle);

    public string GetTypeFromSpecification(
        MetadataReader _,
        object context,
        TypeSpecificationHandle handle,
        byte kind
    ) => OfType(handle);

    public string GetGenericInstantiation(string type, ImmutableArray<string> arguments) =>
        $"{type}[{string.Join(';', arguments)}]";

    public string GetGenericTypeParameter(object context, int index) => "!" + index;

    public string GetGenericMethodParameter(object context, int index) => "!!" + index;

    public string GetSZArrayType(string element) => element + "[]";

    public string GetArrayType(string element, ArrayShape shape) => element + "[*]";

    public string GetByReferenceType(string element) => element + "&";

    public string GetPointerType(string element) => element + "*";

    public string GetPinnedType(string element) => element;

    public string GetModifiedType(string modifier, string type, bool required) => type;

    public string GetFunctionPointerType(MethodSignature<string> signature) => "method";
}
