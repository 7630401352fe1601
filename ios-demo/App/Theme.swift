import SwiftUI
import UIKit

/// The report's colours, made stronger, as in the Android app.
enum Palette {
    static let paper = colour(light: 0xFF_FDF9, dark: 0x18_1715)
    static let card = colour(light: 0xF4_F0E8, dark: 0x29_2724)
    static let ink = colour(light: 0x23_282D, dark: 0xF5_F1E9)
    static let soft = colour(light: 0x45_4C53, dark: 0xCF_C9BE)
    static let line = colour(light: 0x8A_8478, dark: 0x8A_8478)
    static let accent = colour(light: 0x08_516B, dark: 0x93_D5EA)
    static let accentGround = colour(light: 0xE2_F0F4, dark: 0x17_2E36)
    static let good = colour(light: 0x1B_552D, dark: 0xA3_DBA9)
    static let goodGround = colour(light: 0xE6_F1E3, dark: 0x1D_2E20)
    static let alert = colour(light: 0x8F_1D16, dark: 0xFF_B4AB)
    static let alertGround = colour(light: 0xFB_EAE7, dark: 0x3B_1C19)
    static let practiceGround = colour(light: 0xFC_EBC0, dark: 0x45_3612)
    static let pressure = colour(light: 0xC9_600F, dark: 0xF2_994A)

    private static func colour(light: Int, dark: Int) -> Color {
        let both = UIColor { (traits: UITraitCollection) -> UIColor in
            let hex = traits.userInterfaceStyle == .dark ? dark : light
            let parts = [16, 8, 0].map { (shift: Int) in CGFloat((hex >> shift) & 0xFF) / 255 }
            return UIColor(red: parts[0], green: parts[1], blue: parts[2], alpha: 1)
        }
        return Color(uiColor: both)
    }
}

extension View {
    func ground(_ colour: Color, edge: Color = .clear, width: CGFloat = 2) -> some View {
        let shape = RoundedRectangle(cornerRadius: 22)
        return background(colour, in: shape).overlay(shape.strokeBorder(edge, lineWidth: width))
    }
}
