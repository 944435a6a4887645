export { type MongooseDeleteOptions, mongooseDelete, mongooseDelete as default } from './plugin.js'
export type {
  SoftDeleteDocument,
  SoftDeleteInterface,
  SoftDeleteModel,
  WithMongooseDelete,
} from './soft-delete-model.js'
