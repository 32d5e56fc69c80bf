import ts from "typescript";
import type { Project } from "../program/project.js";
import { constantKey } from "../program/keys.js";
import type { Access } from "../syntax/expressions.js";

/** The key that a property has, be it plain, quoted or computed from a constant. */
export const keyOfName = (project: Project, name: ts.PropertyName): string | undefined =>
  ts.isComputedPropertyName(name) ? constantKey(project, name.expression) : name.text;

export const keyOfAccess = (project: Project, access: Access): string | undefined =>
  ts.isPropertyAccessExpression(access) ? access.name.text : constantKey(project, access.argumentExpression);
