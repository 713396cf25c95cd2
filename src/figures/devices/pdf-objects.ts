export type Reference = PDFKit.PDFKitReference;

/** Writes a dictionary, and any stream that it describes, as an object of the file. */
export function stored(document: PDFKit.PDFDocument, dictionary: object, stream?: Buffer): Reference {
  const reference = document.ref(dictionary);
  reference.end(stream);
  return reference;
}
