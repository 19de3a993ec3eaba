/** The part of `stocktake/sdk` that the built-in commands are written with too. Every name here is a promise. */
export type { DocumentFormat } from '../documents/document.js';
export { parseDocument, type ParsedFile } from '../documents/read.js';
export { BadParameter, StocktakeError, UsageError } from '../errors.js';
export { writeFileAtomically } from '../files/atomic-file.js';
export { displayPath } from '../files/paths.js';
export { findProgram } from '../files/programs.js';
export { isInProject } from '../files/project.js';
export type { Environment, Folders } from '../files/folders.js';
export type { ManagedFolder } from '../report/folders-on-disk.js';
export { rowsOf } from '../report/lazy-rows.js';
export type {
  ExportFormat,
  FormatContext,
  RenderedFormat,
  Report,
  ReportColumn,
  ReportFormat,
  ReportRow,
  ReportTable,
  TreeNode,
} from '../report/report.js';
export { mountPoints } from '../scan/mounts.js';
export type { Entry, Inventory } from '../snapshot/entry.js';
export { inventoryOf } from '../snapshot/from-list.js';
export { sourceLinesOf } from '../snapshot/summary.js';
export type { Display } from '../text/display.js';
export { printable, quote } from '../text/escape.js';
export { nameFromBytes, systemPath } from '../text/names.js';
export { counted, formatCount, formatSize } from '../text/quantities.js';
export { withoutSecrets } from '../text/secrets.js';
export { nearest } from '../text/suggest.js';
export type { StyledText } from '../text/styled.js';
export { drawBar, type TableCell, type TableColumn } from '../text/table.js';
export { pad, shorten, widthOf } from '../text/width.js';
export type { RuleCheck } from '../validate/tree-check.js';
export { Command, Topic } from './command.js';
export type {
  Completion,
  Context,
  FlagDefault,
  Host,
  ParseContext,
  PluginInfo,
  Rule,
  RuleContext,
  SchemaOffer,
  SourceProvider,
  SourceRequest,
  ValueSource,
} from './context.js';
export type { HelpPage, Hook } from './hooks.js';
export { managedFolderFinder } from './managed-folders.js';
export type { Block, Span } from './markup/blocks.js';
export { parseMarkup, plainText } from './markup/markup.js';
export { markup } from './markup/template.js';
export { Args, Flags } from './parameters/factories.js';
export type { InputFile, OutputFile } from './parameters/file-types.js';
export type { ValueType } from './parameters/value-types.js';
export type { CommandInfo, CommandOutline, MarkupMode, ParameterInfo } from './command-info.js';
export { briefHelpOf, byPanel, usageOf } from './help-order.js';
export { defineRule } from './rule.js';
export type { Shortcut, ShortcutContext } from './shortcut.js';
export type { Progress, Step, Terminal } from './terminal.js';
